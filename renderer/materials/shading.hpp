/// From a point on a part to what its material does there.
#pragma once

#include "geometry/world.hpp"
#include "materials/bsdf.hpp"

namespace lamplight {

struct Shading {
    Bsdf bsdf;
    float lift =
        0;  ///< See `SmoothTriangle`. If it is not 0, the BSDF's horizon is that of the smooth surface.
};

Shading shade_textured(const Scene& scene, const Surface& surface, const vec3& wo, bool clear);

/// `clear` is as in `BsdfInputs`.
inline Shading shade(const Scene& scene, const Surface& surface, const vec3& wo, bool clear) {
    return surface.part->plain ? Shading{{surface.part->material->color, surface.normal}}
                               : shade_textured(scene, surface, wo, clear);
}

/// The chance that a ray meets the surface at all.
float coverage_at(const Scene& scene, const Part& part, std::uint32_t triangle, vec2 weights);

/// Whichever side it is seen from, and whatever the coverage.
Color emission_at(const Scene& scene, const Part& part, std::uint32_t triangle, vec2 weights);

Color base_color_at(const Scene& scene, const Surface& surface);

/// What the see-through surfaces along `ray` let through.
Color transmittance_along(const World& world, Ray ray, bool clear);

/// The first see-through surface that stops `ray` before `opaque`, or else `opaque`. `u` is a uniform number.
Hit alpha_test(const World& world, Ray ray, const Hit& opaque, float u);

}  // namespace lamplight
