/// Learns what each unproven light really gives, relative to its weight. After Vevoda, Kondapaneni and
/// Krivanek, "Bayesian Online Regression for Adaptive Direct Illumination Sampling" (2018).
#pragma once

#include "guiding/light_field.hpp"
#include "integrators/context.hpp"

namespace lamplight {

struct CellLight {
    std::vector<LightFactors> factors;
    std::vector<ShortlistEntry> shortlist;
    float weight = 0;                                       ///< As in `LightField::Cell`.
    float direct = 0;                                       ///< The mean irradiance.
    std::vector<std::pair<std::uint32_t, float>> by_light;  ///< Its terms; a light may have several.
};

/// For the cells of one region, each of which is the others' prior.
std::vector<CellLight> learn_light_factors(const RenderContext& context,
                                           std::span<const std::span<const SurfacePoint>> cells,
                                           std::uint64_t key);

}  // namespace lamplight
