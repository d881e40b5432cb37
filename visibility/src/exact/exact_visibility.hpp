#pragma once

#include "map/plan.hpp"

namespace lamplight::visibility {

/// The exact 2D set of `cell`, in grid units, when only blockers of `least_height` or more block.
VisibleSet seen_past_walls(const Plan& plan, const Rect& cell, double least_height);

}  // namespace lamplight::visibility
