#include "test_scene.hpp"
#include "testing.hpp"

namespace lamplight {
namespace {

/// A white floor seen at the origin, where a pixel is the irradiance over pi.
TestScene white_floor() {
    TestScene set;
    set.add_floor(100, {.color = Color{1}});
    set.look({0, 0.01, 0}, {0, 0, 0}, 1e-3F);
    return set;
}

/// Under the centre of a parallel square of radiance 1, whose half side is `ratio` times its height.
double under_square(double ratio) {
    const double x = ratio / std::sqrt(1 + ratio * ratio);
    return 4 * x * std::atan(x);
}

}  // namespace

TEST_CASE("each kind of light gives its closed-form irradiance") {
    TestScene set = white_floor();
    set.settings.light_sampler = GENERATE(LightSampling::automatic, LightSampling::all, LightSampling::tree);
    set.settings.culling = Switch::on;
    set.settings.octree_depth = 3;
    set.settings.bounces = GENERATE(0, 1);
    const auto irradiance_from = [&](const Light& light) {
        set.scene.lights = {light};
        return pi * set.brightness();
    };
    const auto near = [](double value) { return Approx(value).epsilon(0.01); };
    CHECK(irradiance_from({.type = LightType::point, .position = {3, 4, 0}, .strength = Color{50}}) ==
          near(50 * 0.8 / 25));
    CHECK(irradiance_from({.type = LightType::sun, .direction = {0.6F, -0.8F, 0}, .strength = Color{2}}) ==
          near(1.6));
    CHECK(irradiance_from({.type = LightType::sphere, .position = {3, 4, 0}, .radius = 2}) ==
          near(pi * 0.16 * 0.8));
    CHECK(irradiance_from({.type = LightType::rect, .position = {0, 4, 0}}) == near(under_square(0.125)));
    CHECK(irradiance_from({.type = LightType::rect, .position = {0, 0.1, 0}}) == near(under_square(5)));
    CHECK(irradiance_from({.type = LightType::rect, .position = {0, 4, 0}, .direction = {0, 1, 0}}) == 0);

    Light spot{.type = LightType::spot, .position = {3, 4, 0}, .inner_angle = 0.7F, .outer_angle = 0.8F};
    CHECK(irradiance_from(spot) == near(0.8 / 25));
    spot.inner_angle = 0;
    CHECK(irradiance_from(spot) == near(0.8 / 25 * std::pow((0.8 - std::cos(0.8)) / (1 - std::cos(0.8)), 2)));
    spot.outer_angle = 0.6F;
    CHECK(irradiance_from(spot) == 0);
}

TEST_CASE("emissive meshes and skies give their closed-form irradiance") {
    TestScene set = white_floor();
    set.settings.spp = 512;
    double expected = under_square(0.5);
    const Material lamp{.color = Color{0}, .emission = Color{1}};
    SECTION("a box") {
        set.add_box({-1, 2, -1}, {1, 3, 1}, lamp);
    }
    SECTION("a mirrored box") {
        set.add(make_box({{-1, -3, -1}, {1, -2, 1}}), lamp, glm::scale(dmat4{1}, {1, -1, 1}));
    }
    SECTION("the back of a double-sided sheet") {
        set.add_floor(1, {.color = Color{0}, .emission = Color{1}, .double_sided = true}, 2);
    }
    SECTION("a finely divided ball") {
        set.add(ball({0, 2, 0}, 1), lamp);
        expected = pi / 4;
    }
    SECTION("an even sky") {
        set.scene.background.radiance = Color{2};
        expected = 2 * pi;
    }
    SECTION("a sky from an image") {
        set.scene.images.push_back({.size = {4, 2}, .floats = std::vector<float>(32, 3)});
        set.scene.background = {Color{1}, 0};
        expected = 3 * pi;
    }
    CHECK(pi * set.brightness() == Approx(expected).epsilon(0.015));
}

TEST_CASE("see-through surfaces pass their share of the light, to shadow rays and to paths alike") {
    TestScene set = white_floor();
    set.settings.spp = 512;
    set.settings.culling = Switch::on;
    set.settings.octree_depth = 4;
    const auto [screen, passed] = GENERATE(table<Material, double>({
        {{.color = Color{0}, .alpha = 0.25F, .alpha_mode = AlphaMode::blend}, 0.75},
        {{.color = Color{0}, .alpha = 0.25F, .alpha_mode = AlphaMode::mask}, 1},
        {{.color = Color{0}, .alpha = 0.75F, .alpha_mode = AlphaMode::mask}, 0},
        {{.color = Color{0.5F}, .roughness = 0, .transmission = 1, .thin = true}, 0.5},
    }));
    set.add_floor(100, screen, 1);
    set.scene.lights.push_back({.type = LightType::rect, .position = {0, 2, 0}, .size = {4, 4}});
    set.settings.bounces = GENERATE(0, 1);
    CHECK(pi * set.brightness() == Approx(passed * under_square(1)).epsilon(0.02));
}

TEST_CASE("a glowing room holds the sum of the powers of its albedo") {
    TestScene set;
    set.add_box(vec3{-1}, vec3{1}, {.color = Color{0.5F}, .emission = Color{1}, .double_sided = true});
    set.look({0, 0, 0}, {1, 0.2, 0.3}, 0.5F);
    set.settings.spp = 512;
    set.settings.bounces = GENERATE(0, 2, 40);
    set.settings.integrator = GENERATE(Integrator::path, Integrator::irradiance);
    set.settings.irradiance.quality = Quality::draft;
    CHECK(set.brightness() == Approx(2 - std::pow(0.5, set.settings.bounces + 1)).epsilon(0.01));
}

TEST_CASE("a white ball vanishes in a white furnace") {
    Material material = GENERATE(Material{}, Material{.metallic = 1}, Material{.specular = 1},
                                 Material{.specular = 1, .transmission = 1},
                                 Material{.specular = 1, .transmission = 1, .ior = 2.4F},
                                 Material{.specular = 1, .transmission = 1, .thin = true});
    material.color = Color{1};
    material.roughness = GENERATE(0.0F, 0.5F, 1.0F);
    TestScene set;
    const bool bumpy = GENERATE(false, true);
    if (bumpy) {
        set.scene.images.push_back(
            {.size = {1, 1}, .floats = {material.transmission > 0 ? 0.6F : 0.85F, 0.5F, 0.85F, 1}});
        material.normal_texture.image = 0;
    }
    Primitive sphere = ball({0, 0, 0}, 1);
    sphere.tangents.assign(sphere.positions.size(), {1, 0.3F, 0.1F, 1});
    set.add(sphere, material);
    set.scene.background.radiance = Color{1};
    set.look({0, 0, 5}, {0, 0, 0}, 1.3F);
    set.settings.spp = 1024;
    set.settings.bounces = 64;
    CAPTURE(material.metallic, material.specular, material.transmission, material.ior, material.thin,
            material.roughness, bumpy);
    CHECK(set.brightness() == Approx(1).epsilon(0.03));
}

TEST_CASE("a flat emitter does not light itself, however it is turned") {
    TestScene set;
    set.add_floor(1, {.color = Color{1},
                      .alpha = 0.5F,
                      .specular = 1,
                      .transmission = 1,
                      .thin = true,
                      .emission = Color{1},
                      .double_sided = true,
                      .alpha_mode = AlphaMode::blend});
    set.scene.instances[0].to_world = glm::rotate(dmat4{1}, GENERATE(0.0, 0.4), {1, 0, 0.3});
    set.look({0, 2, 0}, {0, 0, 0}, 0.5F);
    set.settings = {.size = {8, 8}, .spp = 4096};
    CHECK(set.brightness() == Approx(0.5).epsilon(0.004));
}

TEST_CASE("a scene looks the same in millimetres, turned, or at map coordinates") {
    const auto brightness = [](const dmat4& placement) {
        TestScene set;
        set.add_floor(2000);
        set.add_box({-0.5F, 0, -0.5F}, {0, 0.5F, 0.5F});
        set.add_box({1, 2, 0}, {1.2F, 2.2F, 0.2F}, {.emission = Color{100}});
        for (Instance& instance : set.scene.instances) instance.to_world = placement;
        set.look(placement * glm::dvec4{3, 3, 3, 1}, placement[3],
                 static_cast<float>(glm::length(placement[0])));
        set.settings = {.size = {8, 8}, .spp = 256, .bounces = 2, .culling = Switch::on, .octree_depth = 12};
        return set.brightness();
    };
    const auto expected = Approx(brightness(dmat4{1})).epsilon(0.01);
    CHECK(brightness(glm::scale(dmat4{1}, dvec3{1000})) == expected);
    CHECK(brightness(glm::scale(dmat4{1}, dvec3{0.001})) == expected);
    CHECK(brightness(glm::rotate(dmat4{1}, 0.3, {0, 1, 0})) == expected);
    CHECK(brightness(glm::translate(dmat4{1}, {385'000, 20, -6'672'000})) == expected);
}

}  // namespace lamplight
