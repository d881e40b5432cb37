#include "training/light_factors.hpp"

#include "integrators/light_choice.hpp"
#include "materials/shading.hpp"

namespace lamplight {
namespace {

constexpr float untested_square = 0.4F;
/// What a region knows counts as this many of a cell's own tests.
constexpr float prior_tests = 2;

constexpr int rays_a_point = 6;
/// The cell's points may all have missed a keyhole.
constexpr float least_factor = 0.03F;
constexpr float greatest_ratio = 16;

struct Tests {
    float count = 0;
    float squares = 0;  ///< Of the light that arrived, over its weight.

    /// Most lights that are never seen are wholly hidden, so the prior fades faster than a flat one would.
    float mean_square() const { return (squares + untested_square / std::sqrt(count + 1)) / (count + 1); }
    /// Weights in proportion to the root of the second moment give the least variance.
    float factor(const Tests& region) const {
        return std::max(std::sqrt((squares + prior_tests * region.mean_square()) / (count + prior_tests)),
                        least_factor);
    }
};

/// The tests of one cell or region, and the factors that follow from them.
struct Table {
    std::vector<LightFactors> factors;
    std::vector<std::array<Tests, 8>> tests;

    std::size_t row_of(std::uint32_t group) {
        const auto row = std::ranges::lower_bound(factors, group, {}, &LightFactors::group) - factors.begin();
        if (row == std::ssize(factors) || factors[row].group != group) {
            factors.insert(factors.begin() + row, {group});
            tests.emplace(tests.begin() + row);
        }
        return row;
    }
    Tests& add(std::uint32_t light, float ratio) {
        Tests& entry = tests[row_of(light / 8)][light % 8];
        entry = {entry.count + 1, entry.squares + square(ratio)};
        return entry;
    }
    void update_from(const Table& region) {
        for (std::size_t i = 0; i < region.factors.size(); ++i) {
            const std::size_t row = row_of(region.factors[i].group);
            for (unsigned lane = 0; lane < 8; ++lane)
                factors[row].set(lane, tests[row][lane].factor(region.tests[i][lane]));
        }
    }
};

float arriving(const World& world, const Ray& ray, const Color& irradiance) {
    if (is_black(irradiance) || world.occluded(ray)) return 0;
    return mean(world.has_see_through() ? irradiance * transmittance_along(world, ray, true) : irradiance);
}

}  // namespace

std::vector<CellLight> learn_light_factors(const RenderContext& context,
                                           std::span<const std::span<const SurfacePoint>> cells,
                                           std::uint64_t key) {
    const LightSet& lights = context.lights;
    std::vector<CellLight> results(cells.size());
    std::vector<Table> tables(cells.size());
    Table region;
    LightChoice choice;
    RunSampler sampler;
    for (std::size_t cell = 0; cell < cells.size(); ++cell) {
        Table& table = tables[cell];
        const auto record = [&](std::uint32_t light, float irradiance) {
            if (!(irradiance > 0 && irradiance < infinity)) return;
            const float share = irradiance / static_cast<float>(cells[cell].size());
            results[cell].direct += share;
            results[cell].by_light.emplace_back(light, share);
        };
        table.update_from(region);
        for (std::uint32_t i = 0; const SurfacePoint& point : cells[cell]) {
            const int lane = static_cast<int>(i % RunSampler::lanes);
            if (lane == 0) sampler.start(mix(key, cell), i);
            ++i;
            const Vertex vertex{.bsdf = {Color{1}, point.normal}, .origin = point.origin, .lane = lane};
            const Patch patch{point.origin, point.normal};
            // The factors so far steer the tests to the lights that are still in doubt.
            choice.prepare(context, patch, {point.list, point.list}, rays_a_point, table.factors);
            choice.draw({&vertex, 1}, sampler, [&](const Vertex&, const LightChoice::Draw& draw) {
                const std::uint32_t light = draw.light;
                const LightSample sample =
                    lights.sample(light, point.origin, sampler.get(lane, dimension_of(0, Use::light)));
                const float irradiance = arriving(context.world, shadow_ray(point.origin, sample.end),
                                                  sample.weight * glm::dot(sample.direction, point.normal));
                record(light, irradiance / draw.rate);
                if (choice.method() != LightChoice::Method::weights) return;
                float weight = lights.groups()[light / 8].importance<false>(patch)[light % 8];
                if (!lights.profiled().empty() && (lights.profiled()[light / 8] >> light % 8 & 1) != 0)
                    weight *= lights.beam_weight(light, point.origin);
                const float ratio = std::min(greatest_ratio, irradiance / weight);
                const float factor = table.add(light, ratio).factor(region.add(light, ratio));
                table.factors[table.row_of(light / 8)].set(light % 8, factor);
            });
            for (std::uint32_t light = lights.local_count(); const Sun& sun : lights.suns())
                record(light++, arriving(context.world, {point.origin, sun.towards},
                                         sun.irradiance * glm::dot(sun.towards, point.normal)));
        }
    }
    for (std::size_t cell = 0; cell < cells.size(); ++cell) {
        tables[cell].update_from(region);
        results[cell].factors = std::move(tables[cell].factors);
    }
    return results;
}

}  // namespace lamplight
