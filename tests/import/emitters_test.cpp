// Emitters as files describe them, followed through to the pixels.
#include <numeric>

#include "engine/renderer.hpp"
#include "import/loading.hpp"
#include "test_scene.hpp"

namespace lamplight::test {
namespace {

/// A floor seen from above, under emitters that are out of view.
struct Emitters : Loading {
    std::size_t lights = 0;

    float brightness(const std::string& objects) {
        const Scene scene = load("s.yaml", R"(
camera: {position: [0, 0, 0.5], look_at: [0, 0, 0]}
image: {size: [4, 4]}
render: {bounces: 0, culling: on}
background: 0
materials: {glow: {color: 0, emission: 5}, black: {color: 0, emission: 0}}
objects:
  - box: {min: [-9, -9, 0], max: [9, 9, 0]}
)" + objects);
        Renderer renderer{scene, scene.settings};
        lights = renderer.statistics().lights;
        Film film{{{0, 0}, scene.settings.size}};
        renderer.begin_frame(1);
        constexpr int samples = 256;
        renderer.render(film, samples);
        return static_cast<float>(TestScene::brightness_of(colors_of(film)));
    }
};

TEST_CASE_METHOD(Emitters, "an emitter's brightness does not depend on how the file spells it") {
    folder.write("one.obj", "v 0 0 1\nv 0 1 1\nv 1 0 1\nf 1 2 3\n");
    const std::string two = "v 0 0 1\nv 0 1 1\nv 1 0 1\nf 1 2 3\nv 0 0 2\nv 0 2 2\nv -2 0 2\nf 4 6 5\n";
    folder.write("two.obj", two);
    const float copied = brightness("  - {file: two.obj, material: glow}");
    REQUIRE(copied > 0.1F);

    SECTION("instanced, scaled and mirrored") {
        CHECK(brightness("  - {file: one.obj, material: glow}\n  - {file: one.obj, material: glow, scale: "
                         "[-2, 2, 2]}") == Approx(copied).epsilon(0.02));
    }
    SECTION("with faces of no area") {
        folder.write("slivers.obj", two + "v 2 0 1\nv 3 0 1\nv 4 0 1\nf 7 8 9\nf 1 3 7\n");
        CHECK(brightness("  - {file: slivers.obj, material: glow}") == Approx(copied).epsilon(0.02));
    }
    SECTION("beside one scaled to nothing") {
        CHECK(brightness(
                  "  - {file: two.obj, material: glow}\n  - {file: one.obj, material: glow, scale: 0}") ==
              Approx(copied).epsilon(0.02));
    }
    SECTION("beside a black one, which is no light") {
        CHECK(brightness("  - {file: two.obj, material: glow}\n  - {file: one.obj, material: black, "
                         "translate: [5, 0, 0]}") == Approx(copied).epsilon(0.02));
        CHECK(lights == 2);
    }
}

}  // namespace
}  // namespace lamplight::test
