#include "pvs/geojson.hpp"

#include <cstring>
#include <fstream>
#include <iomanip>
#include <sstream>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "core/limits.hpp"
#include "import/paths.hpp"
#include "import/text.hpp"

namespace lamplight::pvs {
namespace {

using nlohmann::json;

/// A map is held in memory as a whole, at about ten times its size.
constexpr std::uintmax_t max_file_bytes = 1ULL << 30;

std::string read_text(const std::filesystem::path& file, const Log& log) {
    std::error_code error;
    const std::uintmax_t size = std::filesystem::file_size(file, error);
    if (size > max_file_bytes && !error) {
        throw InputError{
            fmt::format("{}: the map is larger than 1 GiB; cut out the area that you need", file.string())};
    }
    std::string bytes(error ? 0 : size, '\0');
    if (error || !std::ifstream{file, std::ios::binary}.read(bytes.data(), std::ssize(bytes))) {
        throw InputError{fmt::format("{}: cannot read the file ({}); check its name and permissions",
                                     file.string(), error ? error.message() : std::strerror(errno))};
    }
    return decode_text(std::move(bytes), file.string(), log);
}

const json& member(const json& object, const char* key) {
    static const json null;
    const auto found = object.find(key);
    return found == object.end() ? null : *found;
}

/// Empty for null, an array or an object.
std::string text_of(const json& value) {
    if (value.is_string()) return value.get<std::string>();
    return value.is_number() || value.is_boolean() ? value.dump() : "";
}

void add_tag(Tags& tags, const std::string& key, std::string_view value) {
    if (!trim(value).empty()) tags.emplace(key, trim(value));
}

/// GDAL, and so QGIS, keeps most tags of an OpenStreetMap file in one text: "key"=>"value","key"=>"value".
void add_packed_tags(Tags& tags, const std::string& packed) {
    std::istringstream stream{packed};
    for (std::string key, value; stream >> std::quoted(key) && stream.ignore(2) >> std::quoted(value);
         stream.ignore()) {
        add_tag(tags, key, value);
    }
}

Tags tags_of(const json& properties) {
    Tags tags;
    for (const json* object : {&properties, &member(properties, "tags")}) {
        if (!object->is_object()) continue;
        for (const auto& [key, value] : object->items()) add_tag(tags, key, text_of(value));
    }
    add_packed_tags(tags, text_of(member(properties, "other_tags")));
    return tags;
}

ObjectId id_of(const json& feature, std::size_t index) {
    const json& properties = member(feature, "properties");
    for (const json* id :
         {&member(feature, "id"), &member(properties, "id"), &member(properties, "@id"),
          &member(properties, "full_id"), &member(properties, "osm_id"), &member(properties, "osm_way_id"),
          &member(properties, "name"), &member(properties, "fid")}) {
        if (std::string text = text_of(*id); !text.empty()) return {std::move(text), id->is_number()};
    }
    return {fmt::format("feature/{}", index)};
}

/// Its errors read "cause; mend".
class GeometryReader {
public:
    GeometryReader(Footprint& shape, Rect& bounds) : shape_{shape}, bounds_{bounds} {}

    void read(const json& geometry, int depth = 0) {
        if (geometry.is_null()) return;
        const std::string type = text_of(member(geometry, "type"));
        const json& coordinates = member(geometry, "coordinates");
        if (type == "Polygon") {
            add_polygon(coordinates);
        } else if (type == "MultiPolygon") {
            for (const json& polygon : list(coordinates)) add_polygon(polygon);
        } else if (type == "LineString") {
            add_line(coordinates);
        } else if (type == "MultiLineString") {
            for (const json& line : list(coordinates)) add_line(line);
        } else if (type == "GeometryCollection") {
            if (depth == limits::nesting)
                throw InputError{"its collections are nested too deeply; flatten them"};
            for (const json& part : list(member(geometry, "geometries"))) read(part, depth + 1);
        } else if (type != "Point" && type != "MultiPoint") {
            static constexpr std::array<std::string_view, 7> known{
                "Polygon", "MultiPolygon", "LineString", "MultiLineString", "GeometryCollection",
                "Point",   "MultiPoint"};
            throw InputError{fmt::format("unknown GeoJSON type {}; {}", quote(type), suggest(type, known))};
        }
    }

private:
    static const json& list(const json& value) {
        if (value.is_array()) return value;
        throw InputError{
            "its coordinates are missing, or not nested as its type needs; export the map again"};
    }

    /// Empty unless it has two points that differ.
    Polyline read_line(const json& positions) {
        Polyline line;
        for (const json& position : list(positions)) {
            if (list(position).size() < 2 || !position[0].is_number() || !position[1].is_number()) {
                throw InputError{"a position is not a pair of numbers; write it as [x, y], without quotes"};
            }
            const glm::dvec2 point{position[0].get<double>(), position[1].get<double>()};
            if (std::max(std::abs(point.x), std::abs(point.y)) > limits::magnitude) {
                throw InputError{
                    fmt::format("a coordinate is beyond {:g}; check the map's units", limits::magnitude)};
            }
            if (line.empty() || point != line.back()) line.push_back(point);
        }
        if (line.size() < 2) return {};
        for (const glm::dvec2& point : line) bounds_.extend(point);
        return line;
    }

    void add_line(const json& positions) {
        if (Polyline line = read_line(positions); !line.empty()) shape_.lines.push_back(std::move(line));
    }

    void add_polygon(const json& rings) {
        visibility::Rings polygon;
        for (const json& positions : list(rings)) {
            if (Polyline ring = read_line(positions); !ring.empty()) polygon.push_back(std::move(ring));
        }
        if (!polygon.empty()) shape_.polygons.push_back(std::move(polygon));
    }

    Footprint& shape_;
    Rect& bounds_;
};

void add_feature(const json& value, const std::filesystem::path& file, FeatureFile& result) {
    const std::size_t index = result.features.size();
    Feature& feature =
        result.features.emplace_back(Feature{id_of(value, index), tags_of(member(value, "properties"))});
    const bool is_feature = value.contains("geometry") || member(value, "type") == "Feature";
    try {
        GeometryReader{feature.shape, result.bounds}.read(is_feature ? member(value, "geometry") : value);
    } catch (const InputError& error) {
        throw InputError{fmt::format("{}: feature {} ({}): {}", file.string(), index, quote(feature.id.text),
                                     error.what())};
    }
}

/// A sequence holds several values, so this stops at the end of one.
json parse_next(std::istringstream& stream, const std::filesystem::path& file) {
    json value;
    try {
        stream >> value;
    } catch (const json::exception& error) {
        stream.clear();
        const std::string_view read = stream.view().substr(0, stream.tellg());
        const std::string_view what = error.what();
        // The library's text begins with its own idea of the place, and ends with raw input.
        const std::size_t start =
            what.find(" - ") != std::string_view::npos ? what.find(" - ") + 3 : what.find("] ") + 2;
        throw InputError{fmt::format(
            "{}:{}:{}: not valid JSON ({}); mend it there, or export the map again", file.string(),
            std::ranges::count(read, '\n') + 1,
            std::max<std::size_t>(read.size() - (read.rfind('\n') + 1), 1),
            what.substr(start, std::min<std::size_t>(what.find("; last read", start) - start, 100)))};
    }
    return value;
}

}  // namespace

bool is_geojson(const std::filesystem::path& file) {
    const std::string extension = extension_of(file);
    return extension == ".json" || extension.starts_with(".geojson");
}

FeatureFile read_geojson(const std::filesystem::path& file, const Log& log) {
    std::string text = read_text(file, log);
    // RFC 8142 puts a record separator before each member of a sequence.
    std::ranges::replace(text, '\x1E', ' ');
    std::istringstream stream{std::move(text)};
    FeatureFile result;
    do {
        const json value = parse_next(stream, file);
        const bool is_collection = member(value, "type") == "FeatureCollection";
        if (!member(value, "type").is_string() || (is_collection && !member(value, "features").is_array())) {
            throw InputError{fmt::format(
                R"({}: this JSON is not GeoJSON; it needs "type": "FeatureCollection" and a list of "features")",
                file.string())};
        }
        if (is_collection) {
            result.crs = text_of(member(member(member(value, "crs"), "properties"), "name"));
            for (const json& feature : member(value, "features")) add_feature(feature, file, result);
        } else {
            add_feature(value, file, result);
        }
    } while (!(stream >> std::ws).eof());
    return result;
}

}  // namespace lamplight::pvs
