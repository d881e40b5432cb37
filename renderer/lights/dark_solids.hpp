/// Sensors and cameras that have ended up inside furniture or a wall.
#pragma once

#include "core/error.hpp"
#include "geometry/world.hpp"

namespace lamplight {

/// The object that `point` is inside of, if no light is there with it and none can get in.
std::optional<std::size_t> dark_solid_around(const World& world, const vec3& point);

/// Warns once of the scene's sensors that lie in such an object. They read 0, which spoils a grid's figures.
void warn_of_buried_sensors(const World& world, const Log& log);

}  // namespace lamplight
