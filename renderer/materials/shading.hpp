/// From a point on a part to what its material does there.
#pragma once

#include "geometry/world.hpp"
#include "materials/bsdf.hpp"

namespace lamplight {

Bsdf textured_bsdf_at(const Scene& scene, const Surface& surface, const vec3& wo);

inline Bsdf bsdf_at(const Scene& scene, const Surface& surface, const vec3& wo) {
    return surface.part->plain ? Bsdf{surface.part->material->color, surface.normal}
                               : textured_bsdf_at(scene, surface, wo);
}

/// The chance that a ray meets the surface at all.
float coverage_at(const Scene& scene, const Part& part, std::uint32_t triangle, vec2 weights);

/// Whichever side it is seen from, and whatever the coverage.
Color emission_at(const Scene& scene, const Part& part, std::uint32_t triangle, vec2 weights);

/// What the veils along `ray` let through.
Color transmittance_along(const World& world, Ray ray);

/// The first veil that stops `ray` before `opaque`, or else `opaque`. `u` is a uniform number.
Hit stop_at_veils(const World& world, Ray ray, const Hit& opaque, float u);

}  // namespace lamplight
