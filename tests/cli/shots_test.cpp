/// Faults where motion meets another feature.
#include <fmt/format.h>

#include "cli/workspace.hpp"
#include "simd/dispatch.hpp"
#include "testing.hpp"

namespace lamplight::test {
namespace {

struct Shots : Workspace {
    StoredImage render(const std::string& scene, const std::string& flags = "") const {
        write("s.yaml", scene);
        succeed("render s.yaml --overwrite --stats s.json -o a.exr " + flags);
        return image("a.exr");
    }
};

TEST_CASE_METHOD(Shots,
                 "a mesh that is traced as an instance gives the same picture under each instruction set") {
    const auto scene = [](const char* keys) {
        return fmt::format(R"(camera: {{position: [0, 2, 3], look_at: [0, 0.5, 0], shutter: 0.01}}
image: {{size: [24, 16]}}
objects: [{{box: {{min: [-4, -1, -4], max: [4, 0, 4]}}}}, {{sphere: {{center: [0, 0.5, 0], radius: 0.5}}{}}}]
lights: [{{type: point, position: [1, 3, 1], intensity: 9}}])",
                           keys);
    };
    const double still = render(scene(""), "--spp 16").mean();
    for (int isa = 0; isa <= static_cast<int>(simd::best_isa()); ++isa) {
        environment = {"LAMPLIGHT_ISA=" + std::string{simd::isa_names[isa]}};
        CHECK(render(scene(", translate: {keys: {1: [0, 0, 0], 9: [1, 0, 0]}}"), "--spp 16").mean() ==
              Approx(still).epsilon(0.01));
    }
    environment = {"LAMPLIGHT_ISA=mmx"};
    const Outcome outcome = run("render s.yaml -o b.exr");
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, Contains("LAMPLIGHT_ISA") && Contains("sse2"));
}

TEST_CASE_METHOD(Shots, "what jumps by a step key is in one place in each frame") {
    const int frame = GENERATE(2, 3);
    const StoredImage picture =
        render(R"(camera: {position: [0, 0, 5], look_at: [0, 0, 0], height: 1, shutter: 1}
image: {size: [5, 1]}
materials: {glow: {color: 0, emission: 1}}
objects: [{box: {min: [-0.5, -1, 0], max: [0.5, 1, 0]}, material: glow,
           translate: {keys: {1: [-2, 0, 0], 3: [2, 0, 0]}, interpolation: step}}])",
               fmt::format("--filter box --frames {}", frame));
    for (int x = 0; x < 5; ++x)
        CHECK(picture.at(x, 0) == Approx(x == (frame == 2 ? 0 : 4) ? 1 : 0).margin(1e-3));
}

TEST_CASE_METHOD(Shots, "a shot that opens on the sky, or in the dark, still gets the pass") {
    const auto [look, gain] = GENERATE(
        table<std::string, std::string>({{"{keys: {1: [0, 60, 7.1], 2: [0, 0, 0], 9: [0, 0, 0]}}", "1"},
                                         {"[0, 0, 0]", "{keys: {1: 0, 9: 1}}"}}));
    std::string scene = fmt::format(R"(camera: {{position: [0, 6, 7], look_at: {}}}
objects: [{{box: {{min: [-9, -1, -9], max: [9, 0, 9]}}}}, {{box: {{min: [-0.3, -1, -9], max: [0.3, 3, 9]}}}}]
lights:
)",
                                    look);
    for (const int x : {-1, 1})
        scene += fmt::format("  - {{type: point, position: [{}, 1, 0], intensity: 5, gain: {}}}\n", x, gain);
    // Its frames are those of its keys. One alone would be too few to pay for the pass.
    render(scene, "--size 320x180 --spp 16 --bounces 0 --crop 0,0,1,1 --frames 1");
    CHECK(json("s.json")["visibility"]["enabled"] == true);
}

}  // namespace
}  // namespace lamplight::test
