#pragma once

#include "core/error.hpp"
#include "lights/light_set.hpp"

namespace lamplight {

/// The opaque object that the light is shut in, with every one of `observers` outside it.
std::optional<std::size_t> burying_object(const World& world, const Light& light,
                                          std::span<const vec3> observers);

/// Warns once of the lights that are shut away from every camera and sensor. Emissive meshes are left out:
/// models are full of glowing faces that their makers have covered up.
void warn_of_buried_lights(const World& world, const Log& log);

}  // namespace lamplight
