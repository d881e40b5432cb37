/// From a point on a part to what its material does there.
#pragma once

#include "geometry/world.hpp"
#include "materials/bsdf.hpp"

namespace lamplight {

struct Shading {
    Bsdf bsdf;
    /// See `SmoothTriangle`. If it is not 0, the BSDF's horizon is that of the smooth surface.
    float lift = 0;
};

Shading shade_textured(const Scene& scene, const Surface& surface, const vec3& wo, Passage passage,
                       float width);

/// `width` is that of the ray's cone, from which textures take their level of detail.
inline Shading shade(const Scene& scene, const Surface& surface, const vec3& wo, Passage passage,
                     float width = 0) {
    return surface.part->plain ? Shading{{surface.part->material->color, surface.normal}}
                               : shade_textured(scene, surface, wo, passage, width);
}

/// The chance that a ray meets the surface at all.
float coverage_at(const Scene& scene, const Part& part, std::uint32_t triangle, vec2 weights);

/// Whichever side it is seen from, and whatever the coverage.
Color emission_at(const Scene& scene, const Part& part, std::uint32_t triangle, vec2 weights);

Color base_color_at(const Scene& scene, const Surface& surface);

}  // namespace lamplight
