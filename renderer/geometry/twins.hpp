#pragma once

#include <span>
#include <vector>

#include "geometry/part.hpp"

namespace lamplight {

/// Exporters write a sheet with two looks as two faces on the same corners. Finds them among the parts with
/// these indices: in the world, or else in the one mesh that the parts are of. The result is parallel to
/// `indices`, and holds what `Part::twins` should.
std::vector<std::vector<Twin>> find_twins(std::span<const Part> parts, std::span<const std::uint32_t> indices,
                                          bool in_world);

}  // namespace lamplight
