#pragma once

#include "lights/light_set.hpp"
#include "training/viewers.hpp"

namespace lamplight {

/// Follows seeded paths from the viewers, and fits rectangles to the openings that they leave by.
/// Finds none where the BSDF's samples reach the sky often enough, or where the sky is too dim to matter.
std::vector<Portal> find_portals(const World& world, const LightSet& lights, const Viewers& viewers);

}  // namespace lamplight
