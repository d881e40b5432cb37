#include <bitset>
#include <set>

#include "integrators/light_choice.hpp"
#include "sampling/chi_square.hpp"
#include "test_scene.hpp"

namespace lamplight {

TEST_CASE("the chi-square test tells a wrong density from the right one") {
    const auto sample = [](vec2 u, float) { return sample_cosine_hemisphere(u); };
    CHECK(direction_excess(sample, [](const vec3& w) { return std::max(w.z, 0.0F) / pi; }) < chance_excess);
    CHECK(direction_excess(sample, [](const vec3& w) {
              return w.z > 0 ? 1.1F * std::pow(w.z, 1.2F) / pi : 0;
          }) > chance_excess);
}

TEST_CASE("each run of Sobol points has one point in every elementary interval") {
    RunSampler sampler;
    sampler.start(mix(5, 0), 32);
    for (const std::uint32_t dimension : {0, 7, 100}) {
        for (const float columns : {1.0F, 2.0F, 4.0F, 8.0F, 16.0F}) {
            std::set<std::pair<int, int>> cells;
            for (int lane = 0; lane < RunSampler::lanes; ++lane) {
                const vec2 u = sampler.get(lane, dimension);
                REQUIRE(u == sampler.get_alone(lane, dimension));
                cells.emplace(u.x * columns, u.y * 16 / columns);
            }
            CHECK(cells.size() == 16);
        }
    }
}

TEST_CASE("a BSDF's samples follow its density, and carry its value") {
    const BsdfInputs inputs = GENERATE(
        BsdfInputs{}, BsdfInputs{.roughness = 0.5F, .specular = 1},
        BsdfInputs{.metallic = 1, .roughness = 0.6F},
        BsdfInputs{.roughness = 0.7F, .specular = 1, .transmission = 1},
        BsdfInputs{.roughness = 0.7F, .specular = 1, .transmission = 1, .entering = false},
        BsdfInputs{.metallic = 0.3F, .roughness = 0.6F, .specular = 1, .transmission = 0.5F, .thin = true});
    const vec3 normal = glm::normalize(vec3{0.1F, 0, 1});
    const Bsdf bsdf{inputs, glm::normalize(vec3{1, 0.3F, 1}), normal, {0, 0, 1}};
    int wrong = 0;
    const auto sample = [&](vec2 u, float lobe) {
        const BsdfSample drawn = bsdf.sample(u, lobe);
        const Color value = drawn.pdf > 0 ? bsdf.evaluate(drawn.direction).total : Color{0};
        wrong += static_cast<int>(!(glm::distance(drawn.weight * drawn.pdf, value) < 1e-2F));
        return drawn.direction;
    };
    CAPTURE(inputs.metallic, inputs.transmission, inputs.entering);
    CHECK(direction_excess(sample, [&](const vec3& w) { return bsdf.evaluate(w).pdf; }) < chance_excess);
    CHECK(wrong == 0);
}

TEST_CASE("a light's samples follow the density that a ray which hits it is told") {
    TestScene set;
    const int kind = GENERATE(0, 1, 2, 3, 4);
    if (kind == 4) {
        Image& image = set.scene.images.emplace_back(Image{.size = {8, 8}});
        Uniform uniform;
        for (int i = 0; i < 8 * 8 * 4; ++i) image.floats.push_back(std::pow(uniform(), 8.0F));
        set.add({.positions = {{-1, 1, -1}, {2, 1, -1}, {0, 1, 2}},
                 .uv_sets = {{{0, 0}, {1, 0}, {0.4F, 1}}},
                 .triangles = {{0, 1, 2}}},
                {.emission = Color{1}, .emission_texture = {.image = 0}});
    }
    if (kind == 0)
        set.scene.lights.push_back({.type = LightType::rect, .position = {0.3, 1, 0}, .size = {2, 1}});
    if (kind == 1)
        set.scene.lights.push_back({.type = LightType::sphere, .position = {1, 1, 0}, .radius = 1});
    if (kind == 2) set.add_box({1, 1, -0.5F}, {2, 2, 0.7F}, {.emission = Color{1}});
    if (kind == 3) set.add(ball({1, 1, 0}, 1), {.emission = Color{1}});
    World world{set.scene};
    world.set_pose(world.exposure_at(1));
    const LightSet lights{world};
    REQUIRE(lights.size() == 1);
    const vec3 from = -world.origin();
    const auto pdf = [&](const vec3& w) {
        const Hit hit = world.intersect({from, w});
        if (!hit) return 0.0F;
        return (kind == 1 ? lights.sphere_emission(hit, {from, w}, from)
                          : lights.emission(world.surface(hit, w), {from, w}, from))
            .pdf;
    };
    CAPTURE(kind);
    CHECK(direction_excess([&](vec2 u, float) { return lights.sample(0, from, u).direction; }, pdf) <
          chance_excess);
}

TEST_CASE("the environment's samples follow its density") {
    Scene scene;
    Image& image = scene.images.emplace_back(Image{.size = {16, 8}});
    Uniform uniform;
    for (int i = 0; i < 16 * 8 * 4; ++i) image.floats.push_back(std::pow(uniform(), 4.0F));
    scene.background = {Color{1}, 0};
    const Environment sky{scene};
    CHECK(direction_excess([&](vec2 u, float) { return sky.sample(u); },
                           [&](const vec3& w) { return sky.pdf(w); }) < chance_excess);
}

TEST_CASE("samples through portals follow their density") {
    const Portals portals{{{{0, 0, 2}, {0, 0, 1}, {1, 0, 0}, {0, 1, 0}, {1, 2}},
                           {{1, 0, 1}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 2}, 0.5F}}};
    CHECK(direction_excess([&](vec2 u, float) { return portals.sample(vec3{0}, u); },
                           [&](const vec3& w) { return portals.pdf(vec3{0}, w); }) < chance_excess);
}

TEST_CASE("guided directions follow their density, for flat, long, far and surrounding patches") {
    std::vector<PatchGroup> groups(2);
    groups[0].set(0, {{1, 0, 2}, {1, 0.3F, 0, 0.3F, 0.5F, 0, 0, 0, 0.001F}, 3});
    groups[0].set(5, {{-1, 1, 1}, {2, 0, 0.1F, 0, 0.05F, 0, 0.1F, 0, 0.05F}, 1});
    groups[1].set(0, {{0, -9, 4}, glm::mat3{0.5F}, 50});
    groups[1].set(1, {{0, 0, 0.1F}, glm::mat3{1}, 2});
    LobeMixture lobes;
    REQUIRE(lobes.aim(groups, vec3{0}, {0, 0, 1}) > 0);
    CHECK(direction_excess([&](vec2 u, float lobe) { return lobes.sample(u, lobe); },
                           [&](const vec3& w) { return lobes.pdf(w); }) < chance_excess);
}

TEST_CASE("each way to choose lights draws them at the rate that it tells MIS") {
    using Method = LightChoice::Method;
    const auto [method, count, draws, run] =
        GENERATE(table<Method, int, int, int>({{Method::tree, 40, 1, 0},
                                               {Method::weights, 40, 1, 0},
                                               {Method::weights, 40, 6, 0},
                                               {Method::weights, 40, 6, 3},
                                               {Method::weights, 40, 6, 16},
                                               {Method::masked_tree, 4000, 2, 0}}));
    TestScene set;
    set.add_floor(10);
    set.add_box({1, 0, -10}, {1.2F, 9, 10});
    Uniform uniform;
    for (int i = 0; i < count; ++i) {
        set.scene.lights.push_back({.type = static_cast<LightType>(i % 4),
                                    .position = {12 * uniform() - 10, 1 + 4 * uniform(), 10 * uniform() - 5},
                                    .strength = Color{uniform()},
                                    .size = vec2{0.1F},
                                    .radius = 0.05F});
    }
    set.settings.octree_depth = 3;
    if (method == Method::tree) set.settings.culling = Switch::off;
    World world{set.scene};
    world.set_pose(world.exposure_at(1));
    const LightSet lights{world};
    const LightCulling culling{world, lights, set.settings, PassEffort::full, nullptr, {}};
    const FilterSampler filter{PixelFilter::box};
    const RenderContext context{world, lights, method == Method::tree ? nullptr : &culling, set.settings,
                                filter};
    const vec3 up{0, 1, 0};
    Vertex vertex{{-3, 0, 0}, up};
    const std::uint32_t list = culling.find_list(vertex.origin);
    LightChoice choice;
    choice.prepare(context, {vertex.origin, up}, {list, list}, draws);
    REQUIRE(choice.method() == method);
    if (run > 0) choice.apportion(run);

    constexpr int trials = 50'000;
    std::vector<double> observed(count);
    std::vector<double> expected(count);
    for (int light = 0; light < count; ++light)
        expected[light] = trials * choice.rate(vertex.origin, up, light);
    RunSampler sampler;
    int misstated = 0;
    for (int trial = 0; trial < trials; ++trial) {
        sampler.start(mix(trial, 0), 0);
        choice.draw({&vertex, 1}, sampler, [&](const Vertex&, const LightChoice::Draw& draw) {
            const auto [light, rate, lane] = draw;
            ++observed[light];
            misstated += static_cast<int>(!(std::abs(trials * double{rate} / expected[light] - 1) <= 1e-4));
        });
    }
    CHECK(misstated == 0);
    CHECK(chi_square_excess(observed, expected) < chance_excess);
    if (run < RunSampler::lanes) return;

    // Over a whole run, a light with a quota is drawn exactly that often, each time with other numbers.
    std::vector vertices(run, vertex);
    for (int lane = 0; lane < run; ++lane) vertices[lane].lane = lane;
    std::vector<std::bitset<RunSampler::lanes>> lanes(count);
    choice.draw(vertices, sampler,
                [&](const Vertex&, const LightChoice::Draw& draw) { lanes[draw.light].set(draw.lane); });
    int quotas = 0;
    for (int light = 0; light < count; ++light) {
        const float due = choice.rate(vertex.origin, up, light) * RunSampler::lanes;
        if (due >= 1) CHECK(static_cast<float>(lanes[light].count()) == due);
        quotas += due >= 1 ? 1 : 0;
    }
    CHECK(quotas > 5);
}

}  // namespace lamplight
