#pragma once

#include "geometry/camera_rays.hpp"
#include "lights/light_set.hpp"

namespace lamplight {

/// Follows seeded paths from the whole view, and fits rectangles to the openings that they leave by.
/// Finds none where the BSDF's samples reach the sky often enough, or where the sky is too dim to matter.
std::vector<Portal> find_portals(const World& world, const LightSet& lights, const CameraRays& camera,
                                 ivec2 size);

}  // namespace lamplight
