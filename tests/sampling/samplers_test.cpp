#include <set>

#include "integrators/light_samplers.hpp"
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
    std::vector<Sequence> run;
    for (std::uint32_t index = 32; index < 48; ++index) run.push_back(Sequence::of(mix(5, 0), index).fork(7));
    PointBatch batch;
    const std::span<const vec2> points = batch.draw(run, std::identity{});
    for (const float columns : {1.0F, 2.0F, 4.0F, 8.0F, 16.0F}) {
        std::set<std::pair<int, int>> cells;
        for (std::size_t i = 0; i < run.size(); ++i) {
            REQUIRE(points[i] == run[i].point());
            cells.emplace(points[i].x * columns, points[i].y * 16 / columns);
        }
        CHECK(cells.size() == 16);
    }
}

TEST_CASE("the numbers of two forks fill the square between them") {
    std::set<std::pair<int, int>> cells;
    for (std::uint32_t index = 0; index < 1024; ++index) {
        const Sequence sequence = Sequence::of(mix(6, 0), index);
        cells.emplace(8 * sequence.fork(0).number(), 8 * sequence.fork(1).number());
    }
    CHECK(cells.size() == 64);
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

TEST_CASE("each way to choose lights draws them at the rate that it states") {
    enum class Way { tree, weights, clusters, shortlist };
    const auto [way, count, run] = GENERATE(table<Way, int, std::uint32_t>({{Way::tree, 40, 1},
                                                                            {Way::weights, 40, 1},
                                                                            {Way::weights, 40, 3},
                                                                            {Way::weights, 40, 16},
                                                                            {Way::clusters, 7000, 16},
                                                                            {Way::shortlist, 40, 1}}));
    TestScene set;
    set.add_floor(10);
    Uniform uniform;
    for (int i = 0; i < count; ++i) {
        set.scene.lights.push_back({.type = count > 100 ? LightType::point : static_cast<LightType>(i % 4),
                                    .position = {24 * uniform() - 12, 1 + 2 * uniform(), 24 * uniform() - 12},
                                    .strength = Color{uniform()},
                                    .size = vec2{0.1F},
                                    .radius = 0.05F});
    }
    if (way == Way::tree) set.settings.culling = Switch::off;
    World world{set.scene};
    world.set_pose(world.exposure_at(1));
    const LightSet lights{world};
    const LightField field{.cells = {{.factors = {0, 1}, .shortlist = {0, 3}, .weight = 1}},
                           .factors = {{}},
                           .shortlists = {{{1}, 0.7F}, {{3}, 0.2F}, {{}, 0.1F}}};
    const RenderContext context{world, lights, set.settings, nullptr, &field};

    // A run of vertices in one place.
    const vec3 up{0, 1, 0};
    Wave wave{.batch = {.run = run}};
    std::vector<std::uint32_t> members;
    for (std::uint32_t i = 0; i < run; ++i) {
        const Path path{.showing = way == Way::shortlist ? 0.0F : 1.0F, .bounces_left = 1};
        Vertex& vertex =
            wave.vertices.emplace_back(Arrival{path, {.position = {-3, 0, 0}, .normal = up}}, [&] {
                return Shading{{Color{1}, up}};
            });
        if (way == Way::shortlist) vertex.cell = field.cells.data();
        members.push_back(i);
    }
    LightSampler sampler = make_light_sampler(context);
    const LightList all = lights.all();
    Weighing weighing{patch_around(wave.vertices, members)};

    // Whatever the rates are, the draws of a light, each divided by its rate, must add up to one a vertex.
    const int trials = way == Way::clusters ? 3000 : 60'000 / static_cast<int>(run);
    const int bins = std::min(count, 40);
    std::vector<double> sums(bins);
    std::vector<double> variances(bins);
    int misstated = 0;
    int broken_quotas = 0;
    for (int trial = 0; trial < trials; ++trial) {
        for (const std::uint32_t i : members) wave.vertices[i].path.sequence = Sequence::of(mix(trial, 0), i);
        std::vector<LightDraw> draws;
        std::visit(
            [&](auto& chosen) {
                chosen.choose({context, wave, members, {&all, 1}, weighing, draws});
            },
            sampler);
        for (const LightDraw& draw : draws) {
            const double term = 1 / (double{draw.rate} * trials * run);
            sums[draw.light * bins / count] += term;
            variances[draw.light * bins / count] += term * term;
            misstated +=
                draw.nominal_rate == Approx(light_rate(context, weighing, draw.light)).epsilon(1e-3) ? 0 : 1;
            if (way != Way::weights || run != 16 || draw.rate * 16 < 1) continue;
            std::set<std::uint32_t> points;
            for (const LightDraw& other : draws) {
                if (other.light == draw.light) points.insert(other.point.index);
            }
            broken_quotas += static_cast<float>(points.size()) == 16 * draw.rate ? 0 : 1;
        }
    }
    CHECK(misstated == 0);
    // Over a whole run, a light with a quota is drawn exactly that often, each time with other numbers.
    CHECK(broken_quotas <= trials / 1000);

    std::vector<double> expected(bins);
    for (int light = 0; light < count; ++light)
        expected[light * bins / count] += weighing.importance(lights, light) > 0 ? 1 : 0;
    int compared = 0;
    for (int bin = 0; bin < bins; ++bin) {
        if (expected[bin] == 0 || variances[bin] == 0) continue;
        ++compared;
        CHECK(std::abs(sums[bin] - expected[bin]) < 5 * std::sqrt(variances[bin]));
    }
    CHECK(compared > bins / 2);
}

}  // namespace lamplight
