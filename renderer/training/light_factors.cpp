#include "training/light_factors.hpp"

#include "materials/see_through.hpp"
#include "training/shortlist.hpp"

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

/// Tests the lights at the points of one region, cell by cell.
class Tester {
public:
    explicit Tester(const RenderContext& context)
        : context_{context}, weights_{context.lights}, transmittance_{context.world} {}

    /// Adds to the region's tests and the cell's. `record(light, irradiance)` gets the terms of the point's
    /// light.
    template <typename Record>
    void test(const SurfacePoint& point, Sequence sequence, Table& cell, float typical, Record record) {
        const LightSet& lights = context_.lights;
        // The factors so far steer the tests to the lights that are still in doubt.
        const Weighing weighing{{point.origin, point.normal}, cell.factors};
        weights_.weigh_all(weighing, lists_at(context_, point, lists_), false);
        weights_.apportion(rays_a_point);
        const LightWeights::Comb comb{sequence.fork(0).number(), 0};
        weights_.draw({&comb, 1}, [&](std::uint32_t, const LightWeights::Row& row, int lane, float offset) {
            const auto [light, chance] =
                row.of_clusters ? weights_.pick_in_cluster(row, lane, point.origin, point.normal,
                                                           std::min(offset / row.rates[lane], almost_one))
                                : LightPick{8 * row.group + lane, 1};
            if (chance == 0) return;
            const LightSample sample = lights.sample(light, point.origin, sequence.fork(1).point());
            const float irradiance = arriving(shadow_ray(point.origin, sample.end),
                                              sample.weight * glm::dot(sample.direction, point.normal));
            record(light, irradiance / (row.rates[lane] * chance));
            if (row.of_clusters) return;
            const float ratio = std::min(greatest_ratio, irradiance / weighing.importance(lights, light));
            const float factor = cell.add(light, ratio).factor(region.add(light, ratio), typical);
            cell.factors[cell.row_of(light / 8)].set(light % 8, factor);
        });
        for (std::uint32_t light = lights.local_count(); const Sun& sun : lights.suns())
            record(light++, arriving({point.origin, sun.towards},
                                     sun.irradiance * glm::dot(sun.towards, point.normal)));
    }

    Table region;

private:
    float arriving(const Ray& ray, const Color& irradiance) {
        return is_black(irradiance) ? 0 : mean(irradiance * transmittance_.along(ray, Passage::clear));
    }

    const RenderContext& context_;
    LightWeights weights_;
    Transmittance transmittance_;
    std::vector<LightList> lists_;
};

}  // namespace

std::vector<CellLight> learn_light_factors(const RenderContext& context,
                                           std::span<const std::span<const SurfacePoint>> cells,
                                           std::uint64_t key) {
    std::vector<CellLight> results(cells.size());
    std::vector<Table> tables(cells.size());
    Tester tester{context};
    for (std::size_t cell = 0; cell < cells.size(); ++cell) {
        const float typical = tester.region.typical_square();
        tables[cell].update_from(tester.region, typical);
        for (std::uint32_t i = 0; i < cells[cell].size(); ++i) {
            tester.test(cells[cell][i], Sequence::of(mix(key, cell), i), tables[cell], typical,
                        [&](std::uint32_t light, float irradiance) {
                            if (!(irradiance > 0 && irradiance < infinity)) return;
                            const float share = irradiance / static_cast<float>(cells[cell].size());
                            results[cell].direct += share;
                            results[cell].by_light.emplace_back(light, share);
                        });
        }
    }

    const float typical = tester.region.typical_square();
    for (std::size_t cell = 0; cell < cells.size(); ++cell) {
        CellLight& result = results[cell];
        tables[cell].update_from(tester.region, typical);
        result.factors = std::move(tables[cell].factors);
        std::tie(result.shortlist, result.weight) = make_shortlist(context, cells[cell], result.factors);
    }
    return results;
}

}  // namespace lamplight
