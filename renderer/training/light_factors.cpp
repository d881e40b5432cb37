#include "training/light_factors.hpp"

#include "integrators/light_choice.hpp"
#include "materials/shading.hpp"

namespace lamplight {
namespace {

constexpr int rays_a_point = 6;
constexpr float greatest_ratio = 16;

// Each estimate leans on a coarser one: a cell on its region, a light there on the region's other lights, and
// those on a constant. The counts say how many tests, or lights, the coarser one is worth.
constexpr float region_count = 4;
constexpr float typical_count = 2;
constexpr float constant_count = 3;
constexpr float constant_square = 0.7F;
/// So that one near, large light does not pass for typical.
constexpr float greatest_typical_square = 1.5F;

/// A factor moves this far towards the typical one. Where the weights are right already, the noise of the
/// tests would only spoil them.
constexpr float shrinkage = 1.25F;
/// The cell's points may all have missed a keyhole.
constexpr float least_factor = 0.03F;

struct Tests {
    float count = 0;
    float squares = 0;  ///< Of the light that arrived, over its weight.

    /// Most lights that are never seen are wholly hidden, so for them the prior fades faster.
    float mean_square(float typical) const {
        const float prior = squares > 0 ? typical : typical / std::sqrt(count + 1);
        return (squares + typical_count * prior) / (count + typical_count);
    }
    /// Weights in proportion to the root of the second moment give the least variance.
    float factor(const Tests& region, float typical) const {
        const float root =
            std::sqrt((squares + region_count * region.mean_square(typical)) / (count + region_count));
        return std::max(std::clamp(std::sqrt(typical), root / shrinkage, root * shrinkage), least_factor);
    }
};

/// The tests of one cell or region, and the factors that follow from them.
struct Table {
    std::vector<LightFactors> factors{LightFactors{}};
    std::vector<std::array<Tests, 8>> tests{std::array<Tests, 8>{}};

    std::size_t row_of(std::uint32_t group) {
        const auto row = std::ranges::lower_bound(factors, group, {}, &LightFactors::group) - factors.begin();
        if (factors[row].group != group) {
            factors.insert(factors.begin() + row, {group, factors.back().roots});
            tests.emplace(tests.begin() + row);
        }
        return row;
    }
    Tests& add(std::uint32_t light, float ratio) {
        Tests& entry = tests[row_of(light / 8)][light % 8];
        entry = {entry.count + 1, entry.squares + square(ratio)};
        return entry;
    }
    /// What to expect of a light that has not been tested. Each light counts once, as most are weak ones.
    float typical_square() const {
        float sum = constant_count * constant_square;
        float lights = constant_count;
        for (const auto& row : tests) {
            for (const Tests& light : row) {
                if (light.count == 0) continue;
                sum += std::min(light.squares / light.count, greatest_typical_square);
                lights += 1;
            }
        }
        return sum / lights;
    }
    void update_from(const Table& region, float typical) {
        for (std::size_t i = 0; i < region.factors.size(); ++i) {
            const std::size_t row = row_of(region.factors[i].group);
            for (unsigned lane = 0; lane < 8; ++lane)
                factors[row].set(lane, tests[row][lane].factor(region.tests[i][lane], typical));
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
        const float typical = region.typical_square();
        table.update_from(region, typical);
        for (std::uint32_t i = 0; const SurfacePoint& point : cells[cell]) {
            const int lane = static_cast<int>(i % RunSampler::lanes);
            if (lane == 0) sampler.start(mix(key, cell), i);
            ++i;
            Vertex vertex{point.origin, point.normal};
            vertex.lane = lane;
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
                const float factor = table.add(light, ratio).factor(region.add(light, ratio), typical);
                table.factors[table.row_of(light / 8)].set(light % 8, factor);
            });
            for (std::uint32_t light = lights.local_count(); const Sun& sun : lights.suns())
                record(light++, arriving(context.world, {point.origin, sun.towards},
                                         sun.irradiance * glm::dot(sun.towards, point.normal)));
        }
    }
    const float typical = region.typical_square();
    for (std::size_t cell = 0; cell < cells.size(); ++cell) {
        tables[cell].update_from(region, typical);
        results[cell].factors = std::move(tables[cell].factors);
    }
    return results;
}

}  // namespace lamplight
