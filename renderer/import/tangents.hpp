#pragma once

#include <cstdint>
#include <vector>

#include "scene/scene.hpp"

namespace lamplight {

/// Gives a primitive that has normals the tangents that normal maps are baked for, after Mikkelsen,
/// "Simulation of Wrinkled Surfaces Revisited" (2008). A vertex on a mirror seam needs two, and is doubled.
/// Returns the old index of each vertex.
std::vector<std::uint32_t> generate_tangents(Primitive& primitive, int uv_set);

}  // namespace lamplight
