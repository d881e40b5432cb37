#include "irradiance/hemisphere.hpp"
#include "test_scene.hpp"
#include "testing.hpp"

namespace lamplight {
namespace {

/// Four metres each way, seen from inside.
TestScene room() {
    TestScene set;
    set.add_box({-2, 0, -2}, {2, 4, 2}, {.color = Color{0.6F}});
    set.settings = {.size = {32, 32}, .spp = 4, .bounces = 3, .integrator = Integrator::irradiance};
    set.settings.irradiance = {.min_spacing = 4};
    return set;
}

/// The greatest relative step between a pixel and the mean of those four away on either side.
double worst_splotch(const std::vector<Color>& image) {
    double worst = 0;
    for (int y = 4; y < 28; ++y) {
        for (int x = 4; x < 28; ++x) {
            const auto at = [&](int dx, int dy) { return double{mean(image[32 * (y + dy) + x + dx])}; };
            const double around = at(-4, 0) + at(4, 0) + at(0, -4) + at(0, 4);
            REQUIRE(around > 0);
            worst = std::max(worst, std::abs(4 * at(0, 0) / around - 1));
        }
    }
    return worst;
}

double path_traced(TestScene set, int spp) {
    set.settings.integrator = Integrator::path;
    set.settings.spp = spp;
    return set.brightness();
}

}  // namespace

TEST_CASE("irradiance gradients match finite differences") {
    // A ceiling with a bright square, and a dark disc below it that hides part of the square.
    const auto sum_at = [](const vec3& origin, const vec3& normal) {
        return sum_hemisphere(
            glm::normalize(normal), 200'000, {}, 0, 1, [&](auto directions, auto arrivals, auto) {
                for (std::size_t i = 0; i < directions.size(); ++i) {
                    const vec3 step = directions[i] / std::max(directions[i].z, 1e-6F);
                    const bool hidden = glm::distance(origin + step, vec3{0.9F, 0.2F, 1}) < 0.4F;
                    const vec3 ceiling = glm::abs(origin + 2.0F * step - vec3{1, -0.5F, 2});
                    arrivals[i] = {Color{hidden ? 0 : (max_component(ceiling) < 1 ? 1 : 0.1F)},
                                   (hidden ? 1.0F : 2.0F) * glm::length(step)};
                }
            });
    };
    const vec3 up{0, 0, 1};
    const HemisphereSum sum = sum_at(vec3{0}, up);
    for (const vec3& step : {vec3{0.05F, 0, 0}, vec3{0, 0.05F, 0}}) {
        const auto difference = [](const HemisphereSum& a, const HemisphereSum& b) {
            return mean(a.irradiance - b.irradiance) / 2;
        };
        CHECK(glm::dot(sum.translation, step) ==
              Approx(difference(sum_at(step, up), sum_at(-step, up))).epsilon(0.05));
        CHECK(glm::dot(sum.rotation, step) ==
              Approx(difference(sum_at(vec3{0}, up + step), sum_at(vec3{0}, up - step))).epsilon(0.05));
    }
}

TEST_CASE("no light leaks through a thin wall") {
    TestScene set = room();
    const float half = GENERATE(0.01F, 0.0F);
    set.add(make_box({{-half, -1, -3}, {half, 5, 3}}), {}, glm::rotate(dmat4{1}, 0.2, {0, 1, 0}));
    set.scene.lights.push_back({.position = {-1, 3, 0}, .strength = Color{10}});
    set.settings.irradiance.quality = Quality::draft;
    set.look({-0.7, 1, 0}, {-0.7, 0, 0}, 1);
    CHECK(set.brightness() > 0.1);
    set.look({0.62, 1, 0}, {0.62, 0, 0}, 1);
    CHECK(set.brightness() == 0);
}

TEST_CASE("neither a wall's dark cavity nor a corner shifts the light beside it") {
    TestScene set = room();
    set.add_box({0, -1, -3}, {0.3F, 5, 3});
    set.scene.lights.push_back(
        {.type = LightType::spot, .position = {-1, 2, 0}, .direction = {0, 1, 0}, .strength = Color{10}});
    set.look({-0.11, 1, -1.89}, {-0.11, 0, -1.89}, 0.2F);
    set.settings.irradiance.min_spacing = 32;
    set.settings.irradiance.rays = 4096;
    CHECK(set.brightness() == Approx(path_traced(set, 256)).epsilon(0.05));
}

TEST_CASE("a small hot spot lights the room without splotches") {
    TestScene set = room();
    SECTION("a narrow spot") {
        set.scene.lights.push_back({.type = LightType::spot,
                                    .position = {0, 2, 0},
                                    .direction = {0, 1, 0},
                                    .strength = Color{1e4F},
                                    .outer_angle = 0.03F});
    }
    SECTION("a lamp beside a wall") {
        set.scene.lights.push_back({.position = {0, 3.98, 0}, .strength = Color{10}});
    }
    SECTION("a lamp behind a grille") {
        for (int i = -20; i < 20; ++i)
            set.add_box({0.1F * static_cast<float>(i), 2, -2},
                        {0.1F * static_cast<float>(i) + 0.05F, 2.02F, 2});
        set.scene.lights.push_back({.type = LightType::spot,
                                    .position = {0, 2.5, 0},
                                    .direction = {0, 1, 0},
                                    .strength = Color{10}});
    }
    set.look({0, 1, 0}, {0, 0, 0}, 2);
    CHECK(worst_splotch(set.pixels()) < 0.05);
}

TEST_CASE("a mirror shows cached light, and the records are where the camera looks") {
    TestScene set = room();
    set.add_floor(1, {.color = Color{0.9F}, .metallic = 1, .roughness = 0}, 0.1F);
    set.scene.lights.push_back({.type = LightType::rect, .position = {1, 3, 1}, .strength = Color{10}});
    set.look({0, 1, 0}, {0, 0, 0}, 3);
    set.settings.bounces = 16;
    set.settings.spp = 64;
    set.settings.irradiance.quality = Quality::draft;
    Renderer renderer{set.scene, set.settings};
    CHECK(TestScene::brightness_of(set.pixels(renderer)) == Approx(path_traced(set, 128)).epsilon(0.02));
    CHECK(find_record_positions(renderer.frame()).size() > 20);
}

}  // namespace lamplight
