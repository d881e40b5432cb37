#pragma once

#include "integrators/context.hpp"
#include "integrators/wave.hpp"

namespace lamplight {

/// From paths and their hits to arrivals. Adds the light of the lamps and the sky that they have found.
void arrive(const RenderContext& context, Wave& wave);

}  // namespace lamplight
