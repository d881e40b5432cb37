#pragma once

#include "fusion/occlusion_tracking.hpp"

namespace lamplight::visibility {

/// The paper's bootstrap (section 4.3): marks what the scene's polygons hide, singly or together.
void mark_polygon_umbrae(Occlusion& occlusion);

}  // namespace lamplight::visibility
