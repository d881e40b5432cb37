#include <tbb/task_arena.h>

#include "guiding/light_field.hpp"
#include "test_scene.hpp"
#include "testing.hpp"

namespace lamplight {
namespace {

/// Most of its light comes from a small patch of the ceiling.
TestScene room_with_hot_spot(const Material& walls) {
    TestScene set;
    set.add_box({-2, 0, -2}, {2, 4, 2}, walls);
    set.scene.lights = {{.type = LightType::spot,
                         .position = {1, 2, 0},
                         .direction = {0, 1, 0},
                         .strength = Color{1000},
                         .outer_angle = 0.1F}};
    set.look({0, 1, 0}, {0, 0, 0}, 3);
    set.settings = {.size = {16, 16}, .spp = 64, .bounces = 3, .guiding = Switch::on};
    return set;
}

/// A few pixels of a frame so large that learning pays, as it must under `auto` and no other sampler.
std::vector<Color> pixels_of_large_frame(const TestScene& set, const PixelWindow& window, int samples) {
    Renderer renderer{set.scene, set.settings};
    renderer.begin_frame(1);
    CHECK((renderer.statistics().learned_bytes > 0) ==
          (set.settings.light_sampler == LightSampling::automatic));
    Film film{window};
    renderer.render(film, samples);
    return colors_of(film);
}

}  // namespace

TEST_CASE("guided and unguided paths converge to one image, the guided far sooner") {
    TestScene set = room_with_hot_spot(GENERATE(Material{}, Material{.roughness = 0.5F, .specular = 1}));
    const double guided = set.brightness();
    const double guided_variance = set.variance();
    set.settings.guiding = Switch::off;
    CHECK(set.variance() > 20 * guided_variance);
    set.settings.spp = 16384;
    CHECK(guided == Approx(set.brightness()).epsilon(0.05));
}

TEST_CASE("with all that is learned, each pixel still converges to that of plain paths") {
    TestScene set = room_with_hot_spot({.roughness = 0.5F, .specular = 1});
    set.scene.lights[0].outer_angle = 0.3F;
    set.scene.lights[0].strength = Color{100};
    set.add_box({-2, 0, 0.5F}, {1, 3, 0.6F});
    for (int i = 0; i < 40; ++i)
        set.scene.lights.push_back(
            {.type = static_cast<LightType>(i % 4),
             .position = {0.09 * i - 1.8, 1 + 0.05 * (i * 7 % 40), 0.09 * (i * 11 % 40) - 1.8},
             .strength = Color{i % 4 < 2 ? 5.0F : 0.2F},
             .size = vec2{0.2F},
             .radius = 0.1F});
    set.look({0, 0.8, 0}, {0, 0, 0}, 3.8F);
    set.settings.size = {4, 4};
    constexpr int runs = 48;
    const auto moments = [&](bool learns) {
        Renderer renderer{set.scene, set.settings};
        std::vector<glm::dvec2> sums(16, glm::dvec2{0});
        for (int frame = 0; frame < runs; ++frame) {
            renderer.begin_frame(frame + (learns ? runs : 0));
            Film film{{{0, 0}, {4, 4}}};
            renderer.render(film, 64);
            for (std::size_t i = 0; i < 16; ++i)
                sums[i] += glm::dvec2{mean(film.color(i)), square(mean(film.color(i)))} / double{runs};
        }
        CHECK(renderer.statistics().guided == learns);
        for (glm::dvec2& sum : sums) sum.y = (sum.y - sum.x * sum.x) / (runs - 1);
        return sums;
    };
    const auto learned = moments(true);
    set.settings.guiding = Switch::off;
    set.settings.light_sampler = LightSampling::all;
    const auto plain = moments(false);
    double sum = 0;
    for (std::size_t i = 0; i < 16; ++i) {
        const double z = (learned[i].x - plain[i].x) / std::sqrt(learned[i].y + plain[i].y);
        CHECK(std::abs(z) < 4.5);
        sum += z;
    }
    CHECK(std::abs(sum) / 4 < 4);
}

TEST_CASE("guiding stays on for a hot spot, and turns itself off in an evenly lit room") {
    const auto is_guided = [](TestScene set) {
        set.settings = {.size = {640, 360}, .spp = 16};
        Renderer renderer{set.scene, set.settings};
        renderer.prepare();
        CHECK(renderer.statistics().learned_bytes > 0);
        return renderer.statistics().guided;
    };
    CHECK(is_guided(room_with_hot_spot({})));
    TestScene even;
    even.add_box({-2, 0, -2}, {2, 3, 2}, {.color = Color{0.6F}});
    even.scene.lights = {{.position = {0, 1.5, 0}, .strength = Color{5}}};
    even.look({0, 1, 1.5}, {0, 1, 0}, 1);
    CHECK_FALSE(is_guided(even));
}

TEST_CASE("the noise of direct light does not jump with the number of lights") {
    const auto error = [](int side) {
        TestScene set;
        set.add_floor(400, {.color = Color{1}});
        double exact = 0;
        for (int i = 0; i < side * side; ++i) {
            const dvec3 position =
                2.0 * dvec3{glm::ivec3{i % side - side / 2, 0, i / side - side / 2}} + dvec3{0.7, 3, 0.4};
            set.scene.lights.push_back({.position = position});
            exact += position.y / std::pow(glm::length(position), 3) / pi;
        }
        set.look({0, 1, 0}, {0, 0, 0}, 1e-3F);
        set.settings = {.size = {8, 8}, .spp = 16, .bounces = 0};
        double squares = 0;
        for (const Color& color : set.pixels()) squares += std::pow(color.r / exact - 1, 2) / 64;
        return std::sqrt(squares);
    };
    CHECK(error(GENERATE(44, 46, 78, 80, 160)) < 0.02);
}

TEST_CASE("guided pixels depend on neither threads nor crops", "[threads]") {
    const TestScene set = room_with_hot_spot({});
    const std::vector<Color> whole = set.pixels();
    CHECK((tbb::task_arena{1}.execute([&] { return set.pixels(); }) == whole));
    Renderer renderer{set.scene, set.settings};
    renderer.begin_frame(1);
    CHECK(renderer.statistics().guided);
    Film crop{{{5, 7}, {6, 8}}};
    renderer.render(crop, set.settings.spp);
    CHECK((crop.color(0) == whole[7 * 16 + 5]));
}

TEST_CASE("learned weights still find a lamp that is seen only through a keyhole") {
    // The slit lights a strip of the floor that few training points fall on.
    TestScene set;
    set.add_floor(4, {.color = Color{1}});
    set.add_box({-9, 1, -9}, {-0.0002F, 1.001F, 9}, {.alpha = 0.999F, .alpha_mode = AlphaMode::blend});
    set.add_box({0.0002F, 1, -9}, {9, 1.001F, 9}, {.alpha = 0.999F, .alpha_mode = AlphaMode::blend});
    set.scene.lights = {{.position = {0, 2, 0}, .strength = Color{40}}};
    for (int i = 0; i < 20; ++i) set.scene.lights.push_back({.position = {0.2 * i - 2, 0.8, 1}});
    set.look({0, 0.9, 0}, {0, 0, 0}, 8);
    set.settings = {.size = {8000, 8000}, .spp = 4096, .bounces = 0};
    const auto beside_and_on_strip = [&] {
        return TestScene::brightness_of(
            pixels_of_large_frame(set, {{4000, 3990}, {4002, 4010}}, set.settings.spp));
    };
    const double learned = beside_and_on_strip();
    set.settings.light_sampler = LightSampling::all;
    const double all = beside_and_on_strip();
    CHECK(learned == Approx(all).epsilon(0.02));
    set.scene.lights[0].strength = Color{1e-6F};
    CHECK(beside_and_on_strip() < 0.8 * all);
}

TEST_CASE("learning adds no noise where the weights are right already") {
    TestScene set;
    set.add_floor(4, {.color = Color{1}});
    set.scene.lights = {{.position = {0, 2, 0}, .strength = Color{10}}};
    for (int i = 0; i < 300; ++i)
        set.scene.lights.push_back({.position = {0.2 * i - 30, 3, 9}, .strength = Color(std::pow(0.98, i))});
    set.look({0, 0.9, 0}, {0, 0, 0}, 0.01F);
    set.settings = {.size = {8000, 8000}, .spp = 4096, .bounces = 0};
    const auto deviation = [&] {
        const std::vector<Color> colors = pixels_of_large_frame(set, {{4000, 4000}, {4032, 4032}}, 16);
        const double brightness = TestScene::brightness_of(colors);
        double sum = 0;
        for (const Color& color : colors) sum += std::abs(mean(color) - brightness);
        return sum;
    };
    const double learned = deviation();
    set.settings.light_sampler = LightSampling::weights;
    CHECK(learned < 1.1 * deviation());
}

TEST_CASE("a light field that is cut off or unsound is refused") {
    LightField field{.tree = {std::vector<SurfaceCells::Node>(SurfaceCells::roots)}, .cells = {{}}};
    const std::vector<std::byte> bytes = join(field.to_bytes().parts());
    CHECK(LightField::from_bytes(bytes));
    CHECK_FALSE(LightField::from_bytes(std::span{bytes}.first(bytes.size() - 1)));
    field.factors = {{.group = 3}};
    field.cells[0].factors.count = 1;
    CHECK_FALSE(LightField::from_bytes(join(field.to_bytes().parts())));
    field.factors = {{.group = LightFactors::others}};
    CHECK(LightField::from_bytes(join(field.to_bytes().parts())));
    field.cells[0].patches.count = 1;
    CHECK_FALSE(LightField::from_bytes(join(field.to_bytes().parts())));
}

TEST_CASE("a wall with T-junctions, and a cut-out without holes, block like plain walls") {
    const auto culled = [](int kind) {
        TestScene set;
        set.add_floor(4);
        Primitive wall{
            .positions = {{-9, 2, -9}, {9, 2, -9}, {9, 2, 0}, {-9, 2, 0}, {9, 2, 9}, {-9, 2, 9}, {0, 2, 0}},
            .triangles = {{0, 1, 2}, {0, 2, 3}}};
        const std::vector<glm::uvec3> plain{{3, 2, 4}, {3, 4, 5}};
        const std::vector<glm::uvec3> divided{{3, 6, 5}, {6, 2, 4}, {6, 4, 5}};
        std::ranges::copy(kind == 1 ? divided : plain, std::back_inserter(wall.triangles));
        set.add(wall, {.alpha_mode = kind == 2 ? AlphaMode::mask : AlphaMode::opaque});
        set.scene.lights = {{.position = {0, 4, 0}}};
        set.look({0, 1, 0}, {0, 0, 0}, 4);
        set.settings = {.size = {32, 32},
                        .spp = 1,
                        .bounces = 0,
                        .light_sampler = LightSampling::all,
                        .culling = Switch::on,
                        .octree_depth = 5};
        Renderer renderer{set.scene, set.settings, {.audit = true}};
        set.pixels(renderer);
        CHECK(renderer.statistics().rays.shadow_rays.wrongly_culled == 0);
        return renderer.statistics().rays.shadow_rays.culled;
    };
    CHECK(culled(GENERATE(0, 1, 2)) == 32 * 32);
}

}  // namespace lamplight
