#pragma once

#include <span>

#include "geometry/part.hpp"

namespace lamplight {

/// Gives a placed part its steps, from its transform in each pose of the exposure. It gets none if it stands
/// still, and few if it moves straight.
void blur(Part& part, const Exposure& exposure, std::span<const dmat4> transforms, const Box& local_bounds);

}  // namespace lamplight
