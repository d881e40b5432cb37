#pragma once

#include "core/error.hpp"
#include "lights/light_set.hpp"

namespace lamplight {

/// Warns once of the lights that are shut in an opaque object, with every camera outside it. Emissive meshes
/// are left out: models are full of glowing faces that their makers have covered up.
void warn_of_buried_lights(const World& world, const Log& log);

}  // namespace lamplight
