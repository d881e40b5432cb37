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
                       Footprint footprint);

/// The footprint's width is in the world. A rough one, as after a rough bounce, also does without a lift.
inline Shading shade(const Scene& scene, const Surface& surface, const vec3& wo, Passage passage,
                     Footprint footprint = {}) {
    return surface.part->plain ? Shading{{surface.part->material->color, surface.normal}}
                               : shade_textured(scene, surface, wo, passage, footprint);
}

/// The albedo of a matte surface that could stand for this one, far along a rough bounce. Empty for glass and
/// polished metal.
std::optional<Color> matte_albedo(const Scene& scene, const Surface& surface, const vec3& wo,
                                  Footprint footprint);

/// The chance that a ray meets the surface at all.
float coverage_at(const Scene& scene, const Part& part, std::uint32_t triangle, vec2 weights);

/// Whichever side it is seen from, and whatever the coverage.
Color emission_at(const Scene& scene, const Part& part, std::uint32_t triangle, vec2 weights);

Color base_color_at(const Scene& scene, const Surface& surface);

}  // namespace lamplight
