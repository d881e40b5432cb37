#pragma once

#include "octree/solid.hpp"

namespace lamplight::visibility {

/// Indices of solids, sorted.
using SolidSet = std::vector<std::uint32_t>;

/// The solids that together fill `cube`, though their faces cut it; empty if that cannot be shown.
/// Without this, the faces between solids that touch or overlap would leave cracks of boundary voxels.
/// `nearby` lists every face that meets the cube.
SolidSet find_filling_solids(const DoubleBox& cube, std::span<const std::uint32_t> nearby,
                             std::span<const Face> faces, const Solids& solids);

}  // namespace lamplight::visibility
