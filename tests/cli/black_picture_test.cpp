#include <fmt/format.h>

#include "cli/workspace.hpp"
#include "testing.hpp"

namespace lamplight::test {
namespace {

TEST_CASE_METHOD(Workspace, "a black picture comes with its cause") {
    struct Shot {
        std::string camera = "position: [0, 0, 5], look_at: [0, 0, 0]";
        std::string light = "position: [0, 0, 3], intensity: 10";
        double color = 0.5;
        std::string flags;
    };
    const auto said = [&](const Shot& shot) {
        write("s.yaml",
              fmt::format(
                  "camera: {{{}}}\nlights: [{{name: bulb, type: point, {}}}]\nbackground: 0\n"
                  "materials: {{paint: {{color: {}}}}}\n"
                  "objects: [{{name: crate, box: {{min: [-1, -1, -1], max: [1, 1, 1]}}, material: paint}}]",
                  shot.camera, shot.light, shot.color));
        return succeed("render s.yaml -q --size 8x8 --spp 4 --denoise off --overwrite -o #.png " +
                       shot.flags);
    };
    CHECK(said({}).empty());
    CHECK_THAT(said({.light = "position: [0, 0, 3], intensity: 0"}),
               Contains("1.png: the picture is black: no light shines"));
    CHECK_THAT(said({.light = "position: [0, 0, 0], intensity: 10"}), Contains(R"(as "bulb" is in "crate")"));
    CHECK_THAT(said({.light = "position: [0, 0, -3], intensity: 10"}), Contains("the lights are hidden"));
    CHECK_THAT(said({.camera = "position: [0, 0, 0.5], look_at: [0, 0, 0]"}),
               Contains(R"(camera is inside "crate")"));
    CHECK_THAT(said({.camera = "position: [0, 0, 5], look_at: [0, 0, 9]"}), Contains("faces nothing"));
    CHECK_THAT(said({.camera = "position: [0, 0, 5], look_at: [0, 0, 0], far: 2"}), Contains("clipped away"));
    CHECK_THAT(said({.color = 0}), Contains("every surface in view is black"));
    CHECK_THAT(said({.flags = "--exposure -12"}), Contains("too little for an exposure of -12 EV"));
    CHECK(said({.light = "position: [0, 0, 3], intensity: 1e-4", .flags = "--exposure auto"}).empty());
    CHECK(std::ranges::count(said({.color = 0, .flags = "--frames 1-3"}), '\n') == 1);
}

}  // namespace
}  // namespace lamplight::test
