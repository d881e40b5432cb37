#include "pvs/city.hpp"
#include "scratch_folder.hpp"
#include "testing.hpp"

namespace lamplight::pvs {
namespace {

constexpr const char* square =
    R"({"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]]]})";

std::string feature(const std::string& members, const std::string& geometry = square) {
    return R"({"type": "Feature", )" + members + R"(, "geometry": )" + geometry + "}";
}

std::string collection(const std::vector<std::string>& features, const std::string& members = "") {
    std::string text = R"({"type": "FeatureCollection", )" + members + R"("features": [)";
    for (const std::string& each : features) text += (text.ends_with('[') ? "\n" : ",\n") + each;
    return text + "]}";
}

struct Loader {
    City load(const std::string& text, const CityOptions& options = {.planar = true}) {
        return load_city(folder.write("map.geojson", text), options,
                         [&](Severity, const std::string& message) { messages += message + '\n'; });
    }

    test::ScratchFolder folder;
    std::string messages;
};

}  // namespace

TEST_CASE("Lengths are read as mappers write them") {
    const auto [text, metres] = GENERATE(table<const char*, double>({{"12", 12},
                                                                     {"12.13 m", 12.13},
                                                                     {" 7M ", 7},
                                                                     {"012", 12},
                                                                     {"12,5", 12.5},
                                                                     {"40 ft", 12.192},
                                                                     {"40'", 12.192},
                                                                     {"12'6\"", 3.81},
                                                                     {"250 cm", 2.5},
                                                                     {"1e1", 10}}));
    CAPTURE(text);
    CHECK(parse_length(text).value_or(-1) == Approx(metres));
}

TEST_CASE("Unclear lengths are not guessed") {
    const char* text = GENERATE("", "tall", "3;4", "1,200", "-3", "10-12", "nan", "5 floors", "'", "1e99");
    CAPTURE(text);
    CHECK_FALSE(parse_length(text));
}

TEST_CASE("Tags give a top, and say whether the walls reach the ground") {
    const auto [tags, top, grounded] = GENERATE(table<Tags, double, bool>({
        {Tags{}, 10, true},
        {Tags{{"height", "21"}, {"building:levels", "2"}}, 21, true},
        {Tags{{"height", "tall"}, {"building:levels", "2.5"}}, 7.5, true},
        {Tags{{"height", "0"}}, 0, false},
        {Tags{{"height", "8"}, {"min_height", "0"}}, 8, true},
        {Tags{{"height", "8"}, {"min_height", "-2"}}, 8, true},
        {Tags{{"height", "8"}, {"min_height", "2.5 m"}}, 8, false},
        {Tags{{"height", "8"}, {"min_height", "some"}}, 8, false},
        {Tags{{"min_height", "30"}}, 33, false},
        {Tags{{"building:levels", "3"}, {"building:min_level", "2"}}, 9, false},
        {Tags{{"building", "roof"}}, 10, false},
        {Tags{{"building:part", "roof"}}, 10, false},
        {Tags{{"wall", "no"}}, 10, false},
        {Tags{{"location", "underground"}}, 0, false},
    }));
    const Elevation elevation = elevation_of(tags, {});
    CHECK(elevation.top == top);
    CHECK(elevation.grounded == grounded);
}

TEST_CASE_METHOD(Loader, "Features keep their order and their ids, and those with no extent are counted") {
    const City city = load(collection({
        feature(R"("id": "way/1", "properties": {"name": "Hall", "height": 12.5})"),
        feature(R"("id": "node/2")", R"({"type": "Point", "coordinates": [0, 0]})"),
        feature(R"("properties": {"id": 41, "height": null, "tags": {"building:levels": "2"}})"),
        feature(R"("properties": null)", "null"),
        feature(R"("properties": {"name": "Shed", "other_tags": "\"a\"=>\"b,\\\"c\",\"height\"=>\"4 m\""})"),
        feature(R"("properties": {})", R"({"type": "GeometryCollection", "geometries": [
            {"type": "MultiLineString", "coordinates": [[[0, 0, 9], [5, 0, 9]]]},
            {"type": "MultiPolygon", "coordinates": [[[[0, 0], [9, 0], [0, 9]], [[1, 1], [2, 1], [1, 2]]], []]}]})"),
    }));
    std::vector<std::string> ids;
    std::vector<double> heights;
    for (const Object& object : city.objects) {
        ids.push_back(object.id.text);
        heights.push_back(object.footprint.height);
    }
    REQUIRE(ids == std::vector<std::string>{"way/1", "41", "Shed", "feature/5"});
    CHECK(heights == std::vector<double>{12.5, 6, 4, 10});
    CHECK(city.objects[3].footprint.lines == std::vector<Polyline>{{{0, 0}, {5, 0}}});
    CHECK(city.objects[3].footprint.polygons.at(0).size() == 2);
    CHECK_THAT(messages, Contains("2 features skipped") && Contains("1 feature with no height"));
}

TEST_CASE_METHOD(Loader, "A sequence, a lone geometry and a marked file are read") {
    const std::string one = feature(R"("id": 1)");
    CHECK(load("\x1E" + one + "\r\n\x1E" + one + "\r\n").objects.size() == 2);
    CHECK(load(square).objects.size() == 1);
    CHECK(load("\xEF\xBB\xBF" + one).objects.size() == 1);
}

TEST_CASE_METHOD(Loader, "Degrees become metres, also across the 180th meridian") {
    const auto size_of = [&](const std::string& line) {
        return load(R"({"type": "LineString", "coordinates": )" + line + "}", {}).bounds.size();
    };
    CHECK(size_of("[[24.9, 59.995], [24.91, 60.005]]").x == Approx(558.0).margin(0.1));
    CHECK(size_of("[[24.9, 59.995], [24.91, 60.005]]").y == Approx(1114.1).margin(0.1));
    CHECK(size_of("[[179.995, 0], [-179.995, 0]]").x == Approx(1113.2).margin(0.1));
}

TEST_CASE_METHOD(Loader, "Projected coordinates need a crs or --planar") {
    const std::string wall = feature(
        R"("id": 1)", R"({"type": "LineString", "coordinates": [[385000, 6672000], [385010, 6672000]]})");
    CHECK_THROWS_WITH(load(collection({wall}), {}), Contains("add --planar"));
    const std::string crs = R"("crs": {"properties": {"name": "urn:ogc:def:crs:EPSG::3067"}}, )";
    CHECK(load(collection({wall}, crs), {}).bounds.size().x == 10);
}

TEST_CASE_METHOD(Loader, "Filters choose what blocks") {
    const std::string plan = collection({feature(R"("properties": {"type": "wall"})"),
                                         feature(R"("properties": {"type": "wall", "glass": true})"),
                                         feature(R"("properties": {"type": "door"})")});
    const City city =
        load(plan, {.planar = true, .blockers = {{"type", {"wall", "dor"}}}, .see_through = {{"glass"}}});
    CHECK(city.objects[0].footprint.blocks);
    CHECK_FALSE(city.objects[1].footprint.blocks);
    CHECK_FALSE(city.objects[2].footprint.blocks);
    CHECK_THAT(messages, Contains("type=dor"));
    CHECK_THROWS_WITH(load(plan, {.blockers = {{"typ"}}}), Contains("no feature has the property"));
}

TEST_CASE_METHOD(Loader, "A bad map is refused with its place and cause") {
    const auto line = [](const std::string& coordinates) {
        return collection(
            {feature(R"("id": "a")", R"({"type": "LineString", "coordinates": )" + coordinates + "}")});
    };
    std::string nested;
    for (int level = 0; level < 100; ++level) nested += R"({"type": "GeometryCollection", "geometries": [)";
    for (int level = 0; level < 100; ++level) nested += "]}";
    const std::vector<std::pair<std::string, std::string>> cases{
        {"", "map.geojson:1:"},
        {line("[[0, 0], [1, 1]]").substr(0, 70), "map.geojson:2:"},
        {line("[[0, 0], [NaN, 1]]"), "not valid JSON"},
        {line("[[0, 0], [1e999, 1]]"), "not valid JSON"},
        {line("[[0, 0], [1e30, 1]]"), "beyond"},
        {line(R"([[0, 0], ["1", 1]])"), "feature 0 (\"a\"): a position"},
        {line("[0, 0]"), "not nested"},
        {R"({"type": "polygon", "coordinates": []})", "did you mean \"Polygon\""},
        {R"({"type": "FeatureCollection"})", "not GeoJSON"},
        {std::string(100'000, '[') + std::string(100'000, ']'), "not GeoJSON"},
        {nested, "nested too deeply"},
        {collection({}), "no polygons or lines"},
    };
    for (const auto& [text, cause] : cases) {
        CHECK_THROWS_AS(load(text), InputError);
        CHECK_THROWS_WITH(load(text), Contains(cause));
    }
}

}  // namespace lamplight::pvs
