#pragma once

#include "geometry/shadow_proxies.hpp"

namespace lamplight {

/// The pieces of those triangles that have another's corner on an open edge, to within the rounding of a
/// float.
std::vector<ShadowProxy> split_at_t_junctions(std::span<const ShadowProxy> triangles);

}  // namespace lamplight
