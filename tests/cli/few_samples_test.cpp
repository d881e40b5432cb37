/// A denoised picture must be right at few samples.
#include <fmt/format.h>

#include "cli/workspace.hpp"
#include "core/math.hpp"
#include "testing.hpp"

namespace lamplight::test {
namespace {

struct FewSamples : Workspace {
    StoredImage denoised(const std::string& scene, const std::string& flags) const {
        write("s.yaml", scene);
        succeed("render s.yaml --overwrite --size 48x48 --denoise on -o a.exr " + flags);
        return image("a.exr");
    }
};

/// The greatest standard deviation down a column, away from the borders.
double worst_grain(const StoredImage& picture) {
    double worst = 0;
    for (int x = 4; x < 44; ++x) {
        double sum = 0;
        double squares = 0;
        for (int y = 4; y < 44; ++y) {
            sum += picture.at(x, y) / 40;
            squares += square(picture.at(x, y)) / 40;
        }
        worst = std::max(worst, squares - sum * sum);
    }
    return std::sqrt(worst);
}

TEST_CASE_METHOD(FewSamples,
                 "a lamp far smaller than a pixel keeps its light, in focus or not, and behind a pane") {
    const auto [camera, pane, passed] = GENERATE(table<std::string, std::string, double>(
        {{"height: 48", "", 1},
         {"fov: 5.496", "", 1},
         {"fov: 5.496, aperture: 2, focus_distance: 100", "", 1},
         {"fov: 5.496", "{box: {min: [-9, -9, 450], max: [9, 9, 450]}, material: veil}", 0.5}}));
    // A pixel is 1 m wide there, and the lamp covers a hundredth of it.
    const std::string scene = fmt::format(R"(camera: {{position: [0, 0, 500], look_at: [0, 0, 0], {}}}
materials: {{veil: {{color: 0, alpha: 0.5}}}}
objects: [{}]
lights: [{{type: sphere, position: [0.3, 0.4, 0], radius: 0.056419, radiance: 300}}])",
                                          camera, pane);
    for (const char* frame : {"1", "2"})
        CHECK(48 * 48 * denoised(scene, std::string{"--spp 4 --bounces 0 --frames "} + frame).mean() ==
              Approx(3 * passed).epsilon(0.03));
}

TEST_CASE_METHOD(FewSamples, "no grain stays behind a pane, out of focus or in motion") {
    const std::string scene =
        GENERATE(as<std::string>{},
                 R"(camera: {position: [0, 0, 4], look_at: [0, 0, 0], fov: 15}
background: 0.6
materials: {pane: {color: 1, transmission: 1, roughness: 0, specular: 1, thin: true}, dark: {color: 0.02}}
objects: [{box: {min: [-2, -2, 0], max: [2, 2, 0]}, material: pane}, {box: {min: [-9, -9, 5], max: [9, 9, 6]}, material: dark}])",
                 R"(camera: {position: [0, 0, 3], look_at: [0, 0, -9], fov: 30, aperture: 0.3}
materials: {post: {color: 0.1}, wall: {color: 0.6}}
objects: [{box: {min: [-0.2, -30, 0], max: [0.2, 30, 0]}, material: post}, {box: {min: [-30, -30, -9], max: [30, 30, -9]}, material: wall}]
lights: [{type: sun, direction: [0.6, 0, -0.8], irradiance: 3.9}])",
                 R"(camera: {position: [0, 0, 5], look_at: [0, 0, 0], height: 4, shutter: 0.5}
background: 0.6
materials: {post: {color: 0.1}}
objects: [{box: {min: [-0.5, -9, 0], max: [0.5, 9, 0]}, material: post, translate: {keys: {0: [-2, 0, 0], 2: [2, 0, 0]}}}])");
    CHECK(worst_grain(denoised(scene, "--spp 4")) < 0.04 * 0.6);
    CHECK(worst_grain(denoised(scene, "--spp 16")) < 0.025 * 0.6);
}

TEST_CASE_METHOD(FewSamples, "the denoiser is shown what a nearly smooth mirror shows") {
    write("s.yaml", R"(camera: {position: [0, 0, 1], look_at: [0, 0, 0], height: 1}
materials: {red: {color: [0.8, 0, 0]}, mirror: {color: 1, metallic: 1, roughness: 0.05}}
objects: [{box: {min: [-9, -9, 0], max: [9, 9, 0]}, material: mirror}, {box: {min: [-9, -9, 2], max: [9, 9, 3]}, material: red}])");
    succeed("render s.yaml --size 4x4 --spp 16 --aov albedo -o a.exr");
    CHECK(image("a.exr").mean("albedo.R") == Approx(0.8).epsilon(0.02));
    CHECK(image("a.exr").mean("albedo.G") == 0);
}

TEST_CASE_METHOD(FewSamples, "the cache keeps what was metered") {
    write("s.yaml", two_rooms);
    succeed("render s.yaml --exposure auto --cache cache -o a.png");
    const auto files = std::distance(std::filesystem::directory_iterator{*this / "cache"}, {});
    succeed("render s.yaml --exposure auto --cache cache --crop 0,0,32,18 -o b.png");
    CHECK(files == 1);
    CHECK(same_pixels("a.png", "b.png"));
}

}  // namespace
}  // namespace lamplight::test
