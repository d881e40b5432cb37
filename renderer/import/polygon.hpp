#pragma once

#include <span>
#include <vector>

#include "core/math.hpp"

namespace lamplight {

/// Cuts a polygon, concave or not, into triangles of the same winding, given as indices of its corners.
/// Those with two corners in one place are left out. Returns false for a concave polygon beyond
/// `limits::concave_corners`.
bool triangulate(std::span<const dvec3> corners, std::vector<glm::uvec3>& triangles);

/// Zero for a vector that is zero or not finite.
vec3 unit_or_zero(const dvec3& v);

}  // namespace lamplight
