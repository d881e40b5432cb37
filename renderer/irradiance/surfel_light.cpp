#include "irradiance/surfel_light.hpp"

#include <tbb/parallel_for.h>

namespace lamplight {
namespace {

/// Once a round adds less than this part of the light, so little is left that the rest are spared.
constexpr double negligible_round = 1e-4;

}  // namespace

SurfelLight::SurfelLight(const Gathering& gathering, std::size_t groups, int bounces)
    : trusts{gathering.trusts}, groups_{groups} {
    // The bounced light after this round, and after each of the three before.
    std::array<std::vector<Color>, 4> rounds;
    rounds.fill(std::vector<Color>(gathering.direct.size(), Color{0}));
    std::vector<double> totals{0};
    for (int round = 1; round < bounces; ++round) {
        std::rotate(rounds.begin(), rounds.end() - 1, rounds.end());
        tbb::parallel_for(std::size_t{0}, trusts.size(), [&](std::size_t surfel) {
            Color* const light = &rounds[0][surfel * groups];
            std::copy_n(&gathering.traced[surfel * groups], groups, light);
            for (const Link& link : gathering.links[surfel]) {
                const auto trust = static_cast<Trust>(link.trust);
                if (trust == Trust::nothing || static_cast<int>(link.bounces) > round) continue;
                for (std::size_t group = 0, i = link.surfel * groups; group < groups; ++group, ++i)
                    light[group] += link.weight * (rounds[link.bounces][i] +
                                                   (trust == Trust::whole ? gathering.direct[i] : Color{0}));
            }
        });
        double total = 0;
        for (const Color& light : rounds[0]) total += mean(light);
        totals.push_back(total);
        if (round > 3 && total - totals[round - 1] <= negligible_round * total) break;
    }

    shares_.clear();
    for (const double total : totals)
        shares_.push_back(total > 0 ? static_cast<float>(total / totals.back()) : 0);
    lights_.reserve(gathering.direct.size());
    for (std::size_t i = 0; i < gathering.direct.size(); ++i)
        lights_.push_back({gathering.direct[i], rounds[0][i]});
}

}  // namespace lamplight
