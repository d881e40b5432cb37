#pragma once

#include "core/math.hpp"

namespace lamplight {

/// Which shapes a ray can hit.
enum class RayMask : unsigned { others = 1, emitters = 2, surfaces = 3, shadow_proxies = 4 };

/// Times run from 0 to 1 while the shutter is open.
inline constexpr float mid_shutter = 0.5F;

/// The points `origin + t * direction` for t from `near` to `far`.
struct Ray {
    vec3 origin;
    vec3 direction;
    float near = 0;
    float far = infinity;
    float time = mid_shutter;
};

struct Hit {
    static constexpr std::uint32_t nothing = ~std::uint32_t{0};

    std::uint32_t shape = nothing;  ///< The id that the shape was added under.
    std::uint32_t triangle = 0;
    vec2 weights{0};  ///< Of the second and third corners.
    float distance = infinity;
    float time = mid_shutter;  ///< The ray's.

    explicit operator bool() const { return shape != nothing; }
};

/// Rays in a packet.
inline constexpr std::size_t packet_size = 16;

}  // namespace lamplight
