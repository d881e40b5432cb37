/// A cell's stored distribution over groups of lights, so that a vertex need not weigh its whole list. After
/// Hyperion's cache points (Li et al., 2024).
#pragma once

#include "integrators/light_weights.hpp"

namespace lamplight {

/// Returns `storage`, filled with the lists of the lights that may be visible.
LightWeights::Lists lists_at(const RenderContext& context, const SurfacePoint& point,
                             std::vector<LightList>& storage);

/// For the cell that holds `points`, with the typical weight of all its lights. Empty if it has none to go
/// by.
std::pair<std::vector<ShortlistEntry>, float> make_shortlist(const RenderContext& context,
                                                             std::span<const SurfacePoint> points,
                                                             std::span<const LightFactors> factors);

}  // namespace lamplight
