#include "pvs/city.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <glm/trigonometric.hpp>

#include "import/text.hpp"
#include "pvs/markers.hpp"

namespace lamplight::pvs {
namespace {

/// No city is wider, in metres; a map that seems so is probably not in degrees.
constexpr double widest_city = 300'000;

/// Counts features of one kind, for a notice that names the first.
class Tally {
public:
    void add(const Feature& feature) {
        if (count_++ == 0) first_ = feature.id.text;
    }
    void report(const std::filesystem::path& file, std::string_view what, const Log& log) const {
        if (count_ == 0) return;
        log(Severity::notice,
            fmt::format("{}: {} feature{} {} ({}{})", file.string(), count_, count_ == 1 ? "" : "s", what,
                        count_ == 1 ? "" : "the first is ", quote(first_)));
    }

private:
    std::size_t count_ = 0;
    std::string first_;
};

Projection choose_projection(const FeatureFile& map, const std::filesystem::path& file, const Log& log) {
    if (is_in_degrees(map.bounds)) {
        // A map that straddles the 180th meridian has bounds that circle the earth.
        const glm::dvec2 center = map.bounds.center();
        return Projection{{map.bounds.size().x > 180 ? 180 : center.x, center.y}};
    }
    if (map.crs.empty() || map.crs.ends_with("CRS84") || map.crs.ends_with(":4326")) {
        throw InputError{fmt::format(
            "{}: its coordinates are not longitude and latitude; if they are metres, add --planar",
            file.string())};
    }
    log(Severity::notice,
        fmt::format("{}: taking the coordinates of {} as metres", file.string(), quote(map.crs)));
    return {};
}

void project(Footprint& shape, const Projection& projection, Rect& bounds) {
    const auto project_all = [&](std::vector<Polyline>& lines) {
        for (Polyline& line : lines) {
            for (glm::dvec2& point : line) bounds.extend(point = projection.to_metres(point));
        }
    };
    std::ranges::for_each(shape.polygons, project_all);
    project_all(shape.lines);
}

/// A misspelt filter would otherwise give a wrong answer in silence.
void check_filters(std::span<const TagFilter> filters, const FeatureFile& map,
                   const std::filesystem::path& file, const Log& log) {
    const auto matches_any = [&](const TagFilter& filter) {
        return std::ranges::any_of(map.features,
                                   [&](const Feature& feature) { return filter.matches(feature.tags); });
    };
    for (const TagFilter& filter : filters) {
        if (!matches_any({filter.key})) {
            throw InputError{fmt::format("{}: no feature has the property {}; check its spelling",
                                         file.string(), quote(filter.key))};
        }
        for (const std::string& value : filter.values) {
            if (matches_any({filter.key, {value}})) continue;
            log(Severity::warning, fmt::format("{}: no feature has {}; check its spelling", file.string(),
                                               quote(filter.key + '=' + value)));
        }
    }
}

bool may_block(const Tags& tags, const CityOptions& options) {
    const auto matches = [&](const TagFilter& filter) { return filter.matches(tags); };
    return (options.blockers.empty() || std::ranges::any_of(options.blockers, matches)) &&
           std::ranges::none_of(options.see_through, matches);
}

}  // namespace

Projection::Projection(const glm::dvec2& center) : planar_{false}, center_{center} {
    // The WGS 84 ellipsoid's radii of curvature.
    constexpr double equator = 6'378'137;
    constexpr double eccentricity_squared = 0.00669437999;
    const double latitude = glm::radians(center.y);
    const double w = 1 - eccentricity_squared * std::sin(latitude) * std::sin(latitude);
    metres_ =
        glm::radians(equator / std::sqrt(w)) * glm::dvec2{std::cos(latitude), (1 - eccentricity_squared) / w};
}

glm::dvec2 Projection::to_metres(const glm::dvec2& point) const {
    glm::dvec2 offset = point - center_;
    if (!planar_) offset.x = std::remainder(offset.x, 360);
    return offset * metres_;
}

bool is_in_degrees(const Rect& bounds) {
    return Rect{{-360, -90}, {360, 90}}.contains(bounds);
}

std::vector<Footprint> City::footprints() const {
    std::vector<Footprint> shapes;
    shapes.reserve(objects.size());
    for (const Object& object : objects) shapes.push_back(object.footprint);
    shapes.insert(shapes.end(), bodies.begin(), bodies.end());
    return shapes;
}

City load_city(const std::filesystem::path& file, const CityOptions& options, const Log& log) {
    FeatureFile map = read_geojson(file, log);
    if (map.bounds.empty()) {
        throw InputError{fmt::format(
            "{}: the map has no polygons or lines; export buildings or walls, not points", file.string())};
    }
    check_filters(options.blockers, map, file, log);
    check_filters(options.see_through, map, file, log);

    City city{options.planar ? Projection{} : choose_projection(map, file, log)};
    Markers parts;
    Markers passages;
    for (Feature& feature : map.features) {
        project(feature.shape, city.projection, city.bounds);
        if (is_building_part(feature.tags) && !feature.tags.contains("building"))
            parts.add_inside(feature.shape);
        if (is_passage(feature.tags)) passages.add_along(feature.shape);
    }
    parts.sort();
    passages.sort();

    Tally skipped;
    Tally missing;
    Tally unreadable;
    Tally raised;
    for (Feature& feature : map.features) {
        if (feature.shape.polygons.empty() && feature.shape.lines.empty()) {
            skipped.add(feature);
            continue;
        }
        const glm::dvec2 sides =
            feature.shape.polygons.empty() ? glm::dvec2{0} : bounds_of(feature.shape).size();
        Elevation elevation = elevation_of(feature.tags, options.heights, std::min(sides.x, sides.y));
        const bool is_outline = feature.tags.contains("building") || !is_building_part(feature.tags);
        if ((is_outline && parts.lie_in(feature.shape)) || passages.lie_in(feature.shape))
            elevation.grounded = false;
        if (elevation.source == Elevation::Source::missing && !options.flat) missing.add(feature);
        if (elevation.source == Elevation::Source::unreadable) unreadable.add(feature);
        if (!elevation.grounded) raised.add(feature);
        if (!options.flat) feature.shape.height = elevation.top;
        feature.shape.blocks = elevation.grounded && may_block(feature.tags, options);
        if (feature.shape.blocks && !options.flat && elevation.eaves < elevation.top) {
            city.bodies.emplace_back(feature.shape).height = elevation.eaves;
            feature.shape.blocks = false;
        }
        city.objects.push_back({std::move(feature.id), std::move(feature.shape)});
    }
    skipped.report(file, "skipped, with no polygon or line", log);
    missing.report(file, fmt::format("with no height, taken as {} m high", options.heights.default_height),
                   log);
    unreadable.report(file, "with a height that cannot be read, which was ignored", log);
    raised.report(file, "raised, sunk, without walls or shaped by parts, and so not blocking", log);
    if (const double width = glm::length(city.bounds.size());
        !city.projection.is_planar() && width > widest_city) {
        log(Severity::warning,
            fmt::format("{}: read as degrees, the map is {:.0f} km across; if it is in metres, add --planar",
                        file.string(), width / 1000));
    }
    return city;
}

std::vector<Polyline> load_streets(const std::filesystem::path& file, City& city, const Log& log) {
    FeatureFile map = read_geojson(file, log);
    std::vector<Polyline> streets;
    Rect bounds;
    Tally skipped;
    Markers passages;
    for (Feature& feature : map.features) {
        if (feature.shape.lines.empty()) skipped.add(feature);
        project(feature.shape, city.projection, bounds);
        if (is_passage(feature.tags)) passages.add_along(feature.shape);
        std::ranges::move(feature.shape.lines, std::back_inserter(streets));
    }
    if (streets.empty()) {
        throw InputError{
            fmt::format("{}: there are no lines in it; export the streets' centre lines", file.string())};
    }
    if ((!city.projection.is_planar() && !is_in_degrees(map.bounds)) ||
        bounds.distance_to(city.bounds) > widest_city) {
        throw InputError{
            fmt::format("{}: the streets are nowhere near the buildings; export both in the same coordinates",
                        file.string())};
    }
    skipped.report(file, "skipped, with no line", log);
    passages.sort();
    std::size_t opened =
        std::erase_if(city.bodies, [&](const Footprint& body) { return passages.lie_in(body); });
    for (Object& object : city.objects) {
        if (!object.footprint.blocks || !passages.lie_in(object.footprint)) continue;
        object.footprint.blocks = false;
        ++opened;
    }
    if (opened > 0)
        log(Severity::notice,
            fmt::format("{}: passages lead through {} of the buildings, which are not blocking",
                        file.string(), opened));
    return streets;
}

}  // namespace lamplight::pvs
