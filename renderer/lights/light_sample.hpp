#pragma once

#include "geometry/ray.hpp"

namespace lamplight {

/// One point on a light, as seen from a point that it may light.
struct LightSample {
    vec3 direction{0};  ///< Unit, towards the light; zero if this sample shines elsewhere.
    vec3 end{0};        ///< Where the shadow ray stops: just off the light.
    Color weight{0};    ///< Radiance over density.
    float pdf = 0;      ///< By solid angle; 0 if no ray can hit the light.

    explicit operator bool() const { return direction != vec3{0}; }
};

/// A shadow ray ends this much of its length off the light, and again this much short of that point, so
/// that rounding never lets it hit the light itself.
inline constexpr float shadow_clearance = 0x1p-20F;

inline Ray shadow_ray(const vec3& origin, const vec3& end, float time = mid_shutter) {
    return {origin, end - origin, 0, 1 - shadow_clearance, time};
}

}  // namespace lamplight
