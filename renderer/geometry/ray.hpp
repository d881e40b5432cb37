#pragma once

#include "core/math.hpp"
#include "lamplight/visibility/box.hpp"

namespace lamplight {

/// Which shapes a ray can hit.
enum class RayMask : unsigned {
    others = 1,
    emitters = 2,
    shadow_proxies = 4,
    see_through = 8,
    opaque = others | emitters,
    overlays = emitters | see_through,  ///< What wins over a wall that it lies in.
    surfaces = opaque | see_through,
    blockers = opaque | shadow_proxies,
    all = surfaces | shadow_proxies,
};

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

/// Hits up to here are the same as one at `distance`, as those of the two triangles at an edge are.
inline float just_past(float distance) {
    return distance * (1 + 0x1p-20F) + std::numeric_limits<float>::min();
}

/// Within `distance`, or its own end.
inline bool crosses(const Ray& ray, float distance, const Box& box) {
    const vec3 to_min = (box.min - ray.origin) / ray.direction;
    const vec3 to_max = (box.max - ray.origin) / ray.direction;
    const float enters = std::max(max_component(glm::min(to_min, to_max)), ray.near);
    return !(enters > std::min({-max_component(-glm::max(to_min, to_max)), ray.far, distance}));
}

/// How a batch of rays is traced. A ray that grazes an edge may fare differently in a packet than alone.
enum class Traversal {
    single,
    packets,  ///< Quicker where neighbours run close together.
};

/// The footprint of a ray, in the world's units (Akenine-Moller et al., "Texture Level of Detail Strategies
/// for Real-Time Ray Tracing", 2019).
struct RayCone {
    /// Of a ray that leaves a matte surface. It is one of several, so its cone is far narrower than the lobe.
    static constexpr float diffuse_spread = 0.5F;
    float width = 0;   ///< At the ray's origin.
    float spread = 0;  ///< Its growth with distance.
};

}  // namespace lamplight
