#pragma once

#include <vector>

#include "core/math.hpp"

namespace lamplight {

/// A rectangle across an opening, such as a window, through which the sky is seen.
struct Portal {
    vec3 center;
    vec3 outward;  ///< These three are orthonormal.
    vec3 right;
    vec3 up;
    vec2 half_size;
    float importance = 1;  ///< How much of it is open, and in sight of what the camera sees.

    float area() const { return 4 * half_size.x * half_size.y; }
};

/// Samples directions through portals. They need not be exact or complete: MIS with the BSDF covers the rest.
class Portals {
public:
    static constexpr std::size_t most = 16;

    Portals() = default;
    explicit Portals(std::vector<Portal> portals) : portals_{std::move(portals)} {}

    bool empty() const { return portals_.empty(); }
    /// Zero if `from` is outside them all.
    vec3 sample(const vec3& from, vec2 u) const;
    float pdf(const vec3& from, const vec3& direction) const;

private:
    std::vector<Portal> portals_;
};

}  // namespace lamplight
