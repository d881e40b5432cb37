// Lamps where real scenes put them, and the sampling that each place needs.

#include "sampling/sobol.hpp"
#include "test_scene.hpp"
#include "testing.hpp"

namespace lamplight {

TEST_CASE("a panel that lies in the ceiling is seen, and lights the room") {
    TestScene set;
    set.add_floor(5, {.color = Color{1}});
    set.add_box({-5, 3, -5}, {5, 3.2F, 5}, {.color = Color{0}});
    if (GENERATE(true, false)) {
        set.scene.lights = {{.type = LightType::rect, .position = {0, 3, 0}, .strength = Color{10}}};
    } else {
        set.add_floor(0.5F, {.color = Color{0}, .emission = Color{10}, .double_sided = true}, 3);
    }
    set.look({0.4, 1, 0.2}, {0, 3, 0}, 0.5F);
    for (const Color& pixel : set.pixels()) CHECK(pixel.r == Approx(10).epsilon(0.01));

    set.look({0, 1, 0}, {0, 0, 0}, 0.01F);
    set.settings.bounces = 1;
    const double x = 1 / std::sqrt(37.0);
    CHECK(set.brightness() == Approx(40 * x * std::atan(x) / pi).epsilon(0.01));
}

TEST_CASE("a coarse, smooth-shaded ball has neither a stepped terminator nor a leak") {
    const auto render = [](int rings) {
        TestScene set;
        set.add(make_sphere(rings), {.color = Color{1}});
        set.scene.lights = {
            {.type = LightType::sun, .direction = glm::normalize(vec3{-1, -0.3F, 0}), .strength = Color{pi}}};
        set.look({0, 0, 5}, {0, 0, 0}, 1.1F);
        set.settings = {.size = {32, 32}, .spp = 16, .bounces = 0, .culling = Switch::on, .octree_depth = 6};
        return set.pixels();
    };
    const std::vector<Color> coarse = render(8);
    const std::vector<Color> fine = render(128);
    int dim = 0;
    for (std::size_t i = 0; i < fine.size(); ++i) {
        if (fine[i].r == 0) CHECK(coarse[i].r < 0.03);
        if (fine[i].r < 0.08 || fine[i].r > 0.3) continue;
        ++dim;
        CHECK(coarse[i].r > fine[i].r / 2);
    }
    CHECK(dim > 100);
}

TEST_CASE("the sky through a window is about as calm as a lamp across it") {
    TestScene sky;
    sky.add_room_with_window({.color = Color{0.5F}});
    sky.look({0, 1.5, 1}, {0, 1, -2}, 2);
    sky.settings = {.size = {16, 16}, .spp = 32};
    TestScene lamp = sky;
    sky.scene.background.radiance = Color{20};
    lamp.scene.lights = {{.type = LightType::rect,
                          .position = {0, 1.6, 2.1},
                          .direction = {0, 0, -1},
                          .strength = Color{20},
                          .size = vec2{0.8F}}};
    CHECK(sky.brightness() == Approx(lamp.brightness()).epsilon(0.03));
    CHECK(sky.variance() < 3 * lamp.variance());
}

TEST_CASE("a few bright texels of an emitter are found") {
    TestScene set;
    set.add_floor(5, {.color = Color{1}});
    Image& image = set.scene.images.emplace_back(
        Image{.size = {64, 64}, .floats = std::vector<float>(std::size_t{4} * 64 * 64)});
    for (const std::ptrdiff_t texel : {64 * 30 + 29, 64 * 33 + 34})
        std::fill_n(image.floats.begin() + 4 * texel, 4, 1.0F);
    set.add({.positions = {{-1, 2, -1}, {1, 2, -1}, {1, 2, 1}, {-1, 2, 1}},
             .uv_sets = {{{0, 0}, {1, 0}, {1, 1}, {0, 1}}},
             .triangles = {{0, 1, 2}, {0, 2, 3}}},
            {.color = Color{0}, .emission = Color{1000}, .emission_texture = {.image = 0, .nearest = true}});
    set.look({0, 1, 0}, {0, 0, 0}, 0.1F);
    const double expected = 2 * 1000 / square(32) / 4 / pi;
    CHECK(set.brightness() == Approx(expected).epsilon(0.04));
    CHECK(std::sqrt(set.variance()) < 0.2 * expected);
}

TEST_CASE("a long strip close to a wall is sampled where it is near") {
    TestScene set;
    set.add_floor(50, {.color = Color{1}});
    Primitive strip;
    const unsigned segments = GENERATE(1, 6, 200);
    for (unsigned i = 0; i <= segments; ++i) {
        const float x = 20.0F * static_cast<float>(i) / static_cast<float>(segments) - 10;
        strip.positions.insert(strip.positions.end(), {{x, 0.1F, -0.005F}, {x, 0.1F, 0.005F}});
        if (i > 0)
            strip.triangles.insert(strip.triangles.end(),
                                   {{2 * i - 2, 2 * i, 2 * i + 1}, {2 * i - 2, 2 * i + 1, 2 * i - 1}});
    }
    set.add(strip, {.color = Color{0}, .emission = Color{1}});
    set.look({1, 0.05, 0}, {1, 0, 0}, 0.001F);
    // An endless strip's form factor is the sine of its half angle.
    CAPTURE(segments);
    CHECK(set.brightness() == Approx(0.05).epsilon(0.04));
    CHECK(std::sqrt(set.variance()) < 0.2 * 0.05);
}

TEST_CASE("a textured strip among many lamps is chosen, and sampled, where it is near") {
    TestScene set;
    set.add_floor(50, {.color = Color{1}});
    // Its middle third is lit, along all its length.
    set.scene.images.push_back({.size = {1, 3}, .floats = {0, 1, 0}, .channels = 1});
    set.add({.positions = {{-10, 0.2F, -0.03F}, {10, 0.2F, -0.03F}, {10, 0.2F, 0.03F}, {-10, 0.2F, 0.03F}},
             .uv_sets = {{{0, 0}, {40, 0}, {40, 1}, {0, 1}}},
             .triangles = {{0, 1, 2}, {0, 2, 3}}},
            {.color = Color{0}, .emission = Color{1}, .emission_texture = {.image = 0, .nearest = true}});
    for (int i = 0; i < 100; ++i)
        set.scene.lights.push_back({.position = {0.1 * i, 5, 5}, .strength = Color{0.1F}});
    set.look({8, 0.05, 0}, {8, 0, 0}, 0.001F);
    set.settings = {.size = {8, 8}, .spp = 64, .bounces = 0, .light_sampler = LightSampling::weights};
    const double both = set.brightness();
    CHECK(std::sqrt(set.variance()) < 0.2 * 0.05);
    set.scene.materials.back().emission = Color{0};
    CHECK(both - set.brightness() == Approx(0.05).epsilon(0.05));
}

TEST_CASE("a glossy floor draws the lamps that it mirrors") {
    TestScene set;
    set.add_floor(50, {.metallic = 1, .roughness = 0.1F});
    for (std::uint32_t i = 0; i < 300; ++i) {
        const vec2 u = sobol(i, 1);
        set.scene.lights.push_back({.type = LightType::sphere,
                                    .position = {12 * u.x - 6, 3, -12 * u.y},
                                    .strength = Color{500},
                                    .radius = 0.02F});
    }
    set.look({0, 1, 2}, {0, 0, 0}, 1);
    set.settings = {.size = {8, 8}, .spp = 16, .bounces = 0};
    const double brightness = set.brightness();
    CHECK(std::sqrt(set.variance()) < 0.2 * brightness);
    set.settings.light_sampler = LightSampling::all;
    CHECK(brightness == Approx(set.brightness()).epsilon(0.04));
}

TEST_CASE("only a light inside an opaque solid, away from the camera, is called buried") {
    TestScene set;
    set.add_box({-3, 0, -3}, {3, 3, 3});
    set.add_box({-1.3F, 0, -1.3F}, {-0.7F, 2.5F, -0.7F});
    set.add(ball({1, 2, 0}, 0.2F), {.roughness = 0, .transmission = 1});
    set.scene.lights = {{.name = "pendant", .position = {0, 2, 0}},
                        {.name = "sconce", .position = {-1, 2, -1}},
                        {.name = "lantern", .position = {1, 2, 0}}};
    set.look({0, 1, 2}, {0, 1, 0}, 1);
    std::vector<std::string> warnings;
    Renderer{set.scene, set.settings}.check_lights(
        [&](Severity, const std::string& text) { warnings.push_back(text); });
    REQUIRE(warnings.size() == 1);
    CHECK_THAT(warnings[0], Contains("sconce"));
}

}  // namespace lamplight
