#pragma once

#include "integrators/vertex.hpp"

namespace lamplight {

Patch patch_at(const Vertex& vertex);
/// For vertices that `gather_patch` has put together.
Patch patch_around(std::span<const Vertex> vertices);

/// Moves to the front the vertices that can share the first one's choice of lights, and returns how many
/// there are. `distance` is the first one's from the camera, and `pixel_width` that of a pixel there.
std::size_t gather_patch(std::span<Vertex> vertices, float distance, float pixel_width);

}  // namespace lamplight
