#pragma once

#include "integrators/context.hpp"
#include "integrators/wave.hpp"

namespace lamplight {

/// Tells each vertex what the pre-passes know of its place: the lights that the proof leaves, and the cell of
/// the light field.
void locate(const RenderContext& context, Wave& wave);

}  // namespace lamplight
