#pragma once

#include <span>

#include "geometry/part.hpp"

namespace lamplight {

/// A triangle that only shadow rays meet, within a part's triangle that the visibility pass could not rely
/// on. It changes no shadow by more than rounding. Since the rays do meet it, a proof that rests on it holds.
struct ShadowProxy {
    Corners corners;
    std::uint32_t part;
    std::uint32_t triangle;
};

/// For the large triangles of instances, for those of cut-outs that have no hole, and for those with
/// another's corner on an edge, which are divided there so that no ray slips through the T-junction.
std::vector<ShadowProxy> find_shadow_proxies(const Scene& scene, std::span<const Part> parts);

}  // namespace lamplight
