#include "testing.hpp"
#include "workspace.hpp"

namespace lamplight::test {
namespace {

using nlohmann::json;

json parse(const char* text) {
    return json::parse(text);
}

/// From the south: a canopy, a long house, and behind it a shed and a tower. `unit` is about a metre.
json small_town(double x, double y, double unit) {
    const auto building = [&](const json& id, const json& tags, double x0, double y0, double x1, double y1) {
        json ring = json::array();
        for (const auto& [u, v] : {std::pair{x0, y0}, {x1, y0}, {x1, y1}, {x0, y1}, {x0, y0}}) {
            ring.push_back({x + u * unit, y + v * unit});
        }
        return json{{"type", "Feature"},
                    {"id", id},
                    {"properties", tags},
                    {"geometry", {{"type", "Polygon"}, {"coordinates", json::array({ring})}}}};
    };
    return {{"type", "FeatureCollection"},
            {"features",
             {building("canopy", {{"building", "roof"}, {"height", "30"}}, -90, 5, 90, 8),
              building("<b>\"house\" & co", {{"building:levels", "4"}}, -80, 20, 80, 30),
              building(7, {{"height", "10 ft"}}, -5, 50, 5, 55),
              building("tower", {{"height", "90 m"}}, 10, 50, 20, 60)}}};
}

struct Town : Workspace {
    Town() {
        write("town.geojson", small_town(0, 0, 1).dump());
        write("rooms.yaml", two_rooms);
    }

    nlohmann::json sets(const std::string& arguments) const {
        succeed("pvs -o sets.json " + arguments);
        return json("sets.json");
    }
};

}  // namespace

TEST_CASE_METHOD(Town, "pvs gives a set for each cell of a map, by each method") {
    const std::string cells = "town.geojson --planar --cell -2,-2,2,0 --cell 2,42,-2,40";
    CHECK(sets(cells) == parse(R"({"version": 1, "objects": ["canopy", "<b>\"house\" & co", 7, "tower"],
        "cells": [{"bounds": [-2, -2, 2, 0], "visible": [0, 1, 3]}, {"bounds": [-2, 40, 2, 42], "visible": [1, 2, 3]}],
        "sections": []})"));
    CHECK(sets(cells + " --flat")["cells"][0]["visible"] == parse("[0, 1]"));
    CHECK(sets(cells + " --method exact")["cells"][0]["visible"] == parse("[0, 1]"));
    CHECK(sets(cells + " --eye-height 40")["cells"][0]["visible"] == parse("[0, 1, 2, 3]"));
    CHECK(sets(cells + " --see-through building:levels")["cells"][0]["visible"] == parse("[0, 1, 2, 3]"));
}

TEST_CASE_METHOD(Town, "pvs makes cells and sections along streets in degrees, and plots them") {
    write("degrees.geojson", small_town(7.42, 0.1, 9e-6).dump());
    write("street.geojson", R"({"type": "LineString", "coordinates": [[7.4198, 0.1], [7.4202, 0.1]]})");
    const nlohmann::json result = sets("degrees.geojson --streets street.geojson --plot plan.svg");
    REQUIRE(result["cells"].size() == 3);
    CHECK(result["cells"][0]["bounds"][0].get<double>() == Approx(7.4198 - 2 * 9e-6).margin(1e-7));
    CHECK(result["sections"] == parse(R"([{"cells": [0, 1, 2], "neighbours": [], "visible": [0, 1, 3]}])"));
    CHECK_THAT(read_file(*this / "plan.svg"),
               Contains(R"(<g class="hidden"><title>7<)") && Contains("&#60;b&#62;") && !Contains("<b>"));
    CHECK(sets("degrees.geojson --streets street.geojson --threads 1") == result);
}

TEST_CASE_METHOD(Town, "pvs gives sets for a scene's cells and frames") {
    const nlohmann::json cells = sets("rooms.yaml --cell -4,1,-1,-3,2,1 --plot plan.svg");
    CHECK(cells["objects"] == parse(R"(["floor", "wall"])"));
    CHECK(cells["cells"] == parse(R"([{"bounds": [-4, 1, -1, -3, 2, 1], "visible": [0, 1]}])"));
    const nlohmann::json frames = sets("rooms.yaml --frames 3-4")["cells"];
    REQUIRE(frames.size() == 2);
    CHECK(frames[1] == parse(R"({"frame": 4, "bounds": [1, 6, 7, 1, 6, 7], "visible": [0, 1]})"));
}

TEST_CASE_METHOD(Town, "pvs refuses bad usage, and keeps the old result") {
    const auto [arguments, cause] = GENERATE(table<std::string, std::string>({
        {"town.geojson", "no cells"},
        {"town.geojson --cell 0,0,1", "X0,Y0,X1,Y1"},
        {"town.geojson --cell 0,0,0,1,1,1", "four numbers"},
        {"town.geojson --cell 0,0,nan,1", "cannot use"},
        {"town.geojson --cell 0,0,500,500", "--planar"},
        {"town.geojson --frames 1-2", "for a scene"},
        {"town.geojson --planar --streets town.geojson", "no lines"},
        {"town.geojson --cell 0,0,1,1 --plot plan.png", ".svg"},
        {"town.geojson --cell 0,0,1,1 --blockers =wall", "KEY=VALUE"},
        {"absent.geojson --cell 0,0,1,1", "cannot read"},
        {"sets.json --cell 0,0,1,1", "one of the inputs"},
        {"rooms.yaml --cell 0,0,1,1", "six numbers"},
        {"rooms.yaml --frames 1 --flat", "for a map"},
        {"rooms.yaml --frames 1 --method exact", "2D only"},
    }));
    write("sets.json", "old");
    const Outcome outcome = run("pvs -o sets.json " + arguments);
    CAPTURE(arguments);
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, Contains(cause));
    CHECK(read_file(*this / "sets.json") == "old");
}

}  // namespace lamplight::test
