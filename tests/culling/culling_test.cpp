#include <random>

#include <tbb/task_arena.h>

#include "culling/light_culling.hpp"
#include "engine/survey.hpp"
#include "test_scene.hpp"
#include "testing.hpp"

namespace lamplight {
namespace {

/// Walls at all angles, of solids, sheets and glass, among lights of every kind.
TestScene maze(unsigned seed, int lights = 30) {
    std::mt19937 engine{seed};
    const auto between = [&](float low, float high) {
        return std::uniform_real_distribution<float>{low, high}(engine);
    };
    TestScene set;
    set.add_floor(12, {.roughness = 0.5F, .specular = 1});
    for (int i = 0; i < 16; ++i) {
        Primitive wall = make_box({{-3, 0, -0.1F}, {3, 4, 0.1F}});
        if (i % 3 == 0) wall.triangles.resize(8);
        const Material screen{.alpha = 0.5F, .alpha_mode = AlphaMode::blend};
        const Material frosted{.roughness = 0.5F, .specular = 1, .transmission = 1};
        const dmat4 place = glm::translate(dmat4{1}, dvec3{between(-9, 9), 0, between(-9, 9)});
        set.add(wall, i == 1 ? screen : (i == 2 ? frosted : Material{}),
                glm::rotate(place, double{between(0, 3)}, {0, 1, 0}));
    }
    for (int i = 0; i < lights; ++i) {
        const vec3 position{between(-10, 10), between(0.5F, 3), between(-10, 10)};
        if (i % 5 == 4) {
            set.add_box(position, position + 0.2F, {.emission = Color{20}});
        } else {
            set.scene.lights.push_back({.type = static_cast<LightType>(i % 5),
                                        .position = position,
                                        .strength = Color{3},
                                        .size = vec2{0.5F},
                                        .radius = 0.2F,
                                        .outer_angle = between(0.3F, 1.5F)});
        }
    }
    set.scene.lights.push_back(
        {.type = LightType::sun, .direction = {0.8F, -0.6F, 0}, .strength = Color{0.1F}});
    set.look({0, 30, 10}, {0, 0, 0}, 22);
    set.settings = {.size = {32, 32}, .spp = 4, .bounces = 2, .culling = Switch::on, .octree_depth = 6};
    return set;
}

}  // namespace

TEST_CASE("culling changes no pixel, and counts exactly the rays that it saves") {
    // So many lights that cells share the far ones through bases.
    const unsigned seed = GENERATE(1, 2, 3);
    TestScene set = maze(seed, seed == 3 ? 1200 : 30);
    if (seed == 3)
        set.settings = {.size = {12, 12}, .spp = 1, .bounces = 1, .culling = Switch::on, .octree_depth = 5};
    set.settings.light_sampler = LightSampling::all;
    Renderer on{set.scene, set.settings};
    Renderer audited{set.scene, set.settings, {.audit = true}};
    set.settings.culling = Switch::off;
    Renderer off{set.scene, set.settings};
    const std::vector<Color> expected = set.pixels(off);
    CHECK((set.pixels(on) == expected));
    CHECK((set.pixels(audited) == expected));

    CHECK(on.statistics().rays.shadow_rays.traced + on.statistics().rays.shadow_rays.culled ==
          off.statistics().rays.shadow_rays.traced);
    CHECK(on.statistics().rays.shadow_rays.culled == audited.statistics().rays.shadow_rays.culled);
    CHECK(audited.statistics().rays.shadow_rays.wrongly_culled == 0);
    CHECK(on.statistics().rays.shadow_rays.culled > off.statistics().rays.shadow_rays.blocked / 3);
    CHECK(audited.statistics().rays.by_light.back().culled > 0);  // The sun's.
}

TEST_CASE("auto, tree and all converge to the same image") {
    TestScene set = maze(4);
    set.settings.size = {6, 6};
    set.settings.spp = 128;
    constexpr int runs = 12;
    struct Moments {
        std::vector<double> mean = std::vector<double>(37);      ///< Each pixel, then the whole image.
        std::vector<double> variance = std::vector<double>(37);  ///< Of that mean.
    };
    const auto measure = [&](LightSampling sampler) {
        set.settings.light_sampler = sampler;
        Renderer renderer{set.scene, set.settings};
        Moments moments;
        for (int run = 0; run < runs; ++run) {
            Film film{{{0, 0}, set.settings.size}};
            renderer.begin_frame(run + runs * static_cast<int>(sampler));
            renderer.render(film, set.settings.spp);
            std::vector<Color> colors = colors_of(film);
            colors.emplace_back(TestScene::brightness_of(colors));
            for (std::size_t i = 0; i < colors.size(); ++i) {
                moments.mean[i] += mean(colors[i]) / runs;
                moments.variance[i] += square(mean(colors[i])) / runs;
            }
        }
        for (std::size_t i = 0; i < moments.mean.size(); ++i) {
            moments.variance[i] = (moments.variance[i] - std::pow(moments.mean[i], 2)) / (runs - 1);
        }
        return moments;
    };
    const Moments all = measure(LightSampling::all);
    for (const LightSampling sampler : {LightSampling::automatic, LightSampling::tree}) {
        const Moments other = measure(sampler);
        for (std::size_t i = 0; i < all.mean.size(); ++i) {
            CAPTURE(sampler, i);
            CHECK(std::abs(other.mean[i] - all.mean[i]) <=
                  4.5 * std::sqrt(other.variance[i] + all.variance[i]));
        }
    }
}

TEST_CASE("pixels depend on neither threads, crops nor how the samples are split", "[threads]") {
    TestScene set = maze(5);
    set.settings.size = {16, 16};
    set.settings.spp = 32;
    set.settings.integrator = GENERATE(Integrator::path, Integrator::irradiance);
    set.settings.irradiance.rays = 64;
    const std::vector<Color> whole = set.pixels();
    CHECK((tbb::task_arena{1}.execute([&] { return set.pixels(); }) == whole));

    set.settings.irradiance.max_records = 4000;
    Renderer renderer{set.scene, set.settings};
    renderer.begin_frame(1);
    Film crop{{{5, 7}, {8, 8}}, {.features = true, .layers = true}};
    renderer.render(crop, 16);
    renderer.render(crop, 16);
    for (int x = 0; x < 3; ++x) CHECK((crop.color(x) == whole[7 * 16 + 5 + x]));
}

TEST_CASE("automatic culling runs for a large render behind walls, and not for a preview or in the open") {
    TestScene set = maze(6);
    const auto culls = [&](ivec2 size) {
        set.settings = {.size = size, .octree_depth = 4};
        Renderer renderer{set.scene, set.settings};
        renderer.prepare();
        return renderer.statistics().visibility.enabled;
    };
    CHECK(culls({1280, 720}));
    CHECK_FALSE(culls({64, 36}));
    set.scene.instances.resize(1);
    CHECK_FALSE(culls({1280, 720}));
}

TEST_CASE("a survey says which objects block, and why others cannot") {
    const SceneSurvey survey = survey_scene(maze(7).scene);
    CHECK(survey.lights == 31);
    CHECK(survey.objects[0].sheet_triangles == 2);
    CHECK(survey.objects[2].unused_triangles == 12);
    CHECK_THAT(survey.objects[2].reasons.at(0), Contains("blended"));
    CHECK(survey.objects[5].solid_triangles == 12);
    CHECK(survey.objects[5].reasons.empty());
}

TEST_CASE("instances beyond the budget for copies are lit and shine like copies") {
    const auto brightness = [](int far_copies) {
        TestScene set;
        set.add_floor(5);
        set.add(ball({0, 0, 0}, 1), {}, glm::scale(glm::translate(dmat4{1}, {0, 1, 0}), {1, 0.5, -1}));
        for (int i = 0; i < far_copies; ++i) {
            set.scene.instances.push_back(
                {.mesh = 1, .to_world = glm::translate(dmat4{1}, dvec3{3 * (i % 50), -9, 3 * (i / 50)})});
        }
        set.scene.materials.push_back({.emission = Color{5}});
        set.scene.instances.push_back(
            {.mesh = 1, .material = 2, .to_world = glm::translate(dmat4{1}, {2, 4, 0})});
        set.look({0, 3, 5}, {0, 1, 0}, 3);
        set.settings = {.size = {8, 8}, .spp = 128, .bounces = 1, .culling = Switch::on, .octree_depth = 5};
        CHECK((survey_scene(set.scene).objects[1].unused_triangles > 0) == (far_copies > 0));
        return set.brightness();
    };
    CHECK(brightness(2500) == Approx(brightness(0)).epsilon(0.01));
}

TEST_CASE("a coarse pass keeps the walls between lights, however wide the scene is") {
    TestScene set;
    set.add_floor(2000);
    set.add_box({-0.5F, -1, -4}, {0.5F, 5, 4});
    for (const float x : {-3.0F, 3.0F})
        set.scene.lights.push_back({.position = {x, 1, 0}, .strength = Color{1}});
    set.settings.light_sampler = LightSampling::tree;
    World world{set.scene};
    world.set_pose(world.exposure_at(1));
    const LightSet lights{world};
    const LightCulling culling{world, lights, set.settings, PassEffort::coarse, nullptr, {}};
    CHECK(culling.hides(0, {3, 0, 0}));
    CHECK_FALSE(culling.hides(1, {3, 0, 0}));
}

}  // namespace lamplight
