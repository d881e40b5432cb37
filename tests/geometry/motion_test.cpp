#include "scene/pose.hpp"
#include "test_scene.hpp"
#include "testing.hpp"

namespace lamplight {

TEST_CASE("a coarse ball keeps its smooth terminator while the shutter is open") {
    const auto pixels = [](float shutter) {
        TestScene set;
        set.add(make_sphere(6), {});
        set.scene.animation.nodes.push_back(
            {.translation = set.scene.animation.add({{{0, {-1e-3, 0, 0, 0}}, {2, {1e-3, 0, 0, 0}}}})});
        set.scene.animation.instance_nodes = {0};
        set.scene.lights.push_back({.type = LightType::sun,
                                    .direction = glm::normalize(vec3{-0.85F, -0.5F, -0.1F}),
                                    .strength = Color{pi}});
        set.look({0, 0, 5}, {0, 0, 0}, 1.2F);
        set.scene.cameras[0].shutter = shutter;
        set.settings = {.size = {32, 32}, .spp = 16, .bounces = 0};
        return set.pixels();
    };
    const std::vector<Color> still = pixels(0);
    const std::vector<Color> blurred = pixels(0.5F);
    float worst = 0;
    for (std::size_t i = 0; i < still.size(); ++i)
        worst = std::max(worst, std::abs(still[i].r - blurred[i].r));
    CHECK(worst < 0.01);
}

TEST_CASE("a wall whose colour is keyed blocks, and one whose opacity is does not") {
    const bool fades = GENERATE(false, true);
    TestScene set;
    set.add_floor(2);
    set.add_box({-9, 2, -9}, {9, 2.5F, 9}, {.alpha_mode = fades ? AlphaMode::blend : AlphaMode::opaque});
    Animation& animation = set.scene.animation;
    animation.materials.push_back({1,
                                   {animation.add({{{1, dvec4{1}}, {2, dvec4{0}}}})},
                                   [](Material& material, const MaterialRig::Values& values) {
                                       material.color = Color{values[0]};
                                       material.alpha = static_cast<float>(values[0].a);
                                   }});
    set.scene.lights.push_back({.position = {0, 4, 0}});
    set.look({0, 1, 0}, {0, 0, 0}, 2);
    set.settings = {.size = {4, 4},
                    .spp = 1,
                    .bounces = 0,
                    .light_sampler = LightSampling::all,
                    .culling = Switch::on,
                    .octree_depth = 5};
    Renderer renderer{set.scene, set.settings};
    set.pixels(renderer);
    CHECK(renderer.statistics().rays.shadow_rays.culled == (fades ? 0 : 16));
}

TEST_CASE("packets of rays among instances end, and agree with single rays") {
    TestScene set;
    set.add_floor(5);
    set.add(ball({0, 1, 0}, 1), {});
    Animation& animation = set.scene.animation;
    animation.nodes.push_back({.translation = animation.add({{{0, {-1, 0, 0, 0}}, {2, {1, 0, 0, 0}}}})});
    animation.instance_nodes = {-1, 0};
    set.scene.lights.push_back({.position = {2, 4, 1}, .strength = Color{10}});
    set.look({0, 4, 4}, {0, 0.5, 0}, 4);
    set.scene.cameras[0].shutter = GENERATE(0.0F, 0.5F);
    set.settings = {.size = {16, 16}, .spp = 16, .bounces = 1};
    Renderer singly{set.scene, set.settings, {.packets = false}};
    CHECK(set.brightness() == Approx(TestScene::brightness_of(set.pixels(singly))).epsilon(1e-3));
}

}  // namespace lamplight
