#pragma once

#include <span>

#include "core/math.hpp"

namespace lamplight {

/// The directions within an angle of an axis.
struct Cone {
    vec3 axis{0, 0, 1};
    float cosine = -1;
};

Cone merge(const Cone& a, const Cone& b);

/// Where one or more lights are, and where they shine (Conty Estevez and Kulla, 2018).
struct LightBounds {
    Box box;
    float intensity = 0;  ///< In the brightest direction.
    Cone normals;
    float cos_falloff = 0;  ///< Light leaves within this angle of a normal.
    bool two_sided = false;
    float range = infinity;  ///< No light goes farther.
};

LightBounds merge(const LightBounds& a, const LightBounds& b);

/// The bounds of one light, and what else is known of its shape.
struct LightSummary {
    enum class Kind {
        surface,  ///< It shines into the half-space before each of its normals.
        spot,     ///< It shines within one cone.
        bulb,     ///< It may shine anywhere.
    };

    LightBounds bounds;
    Kind kind = Kind::bulb;
    /// How far the light extends from the centre of its box, along the axis of its normals.
    float depth = 0;
    /// From any direction, a sample can be taken whose normal has at least this cosine with it.
    float least_facing = 0;
    bool has_gaps = false;  ///< Samples may be dark within its bounds.
};

/// Of a light that may be any of these, or anything between two of them.
LightSummary summarize_steps(std::span<const LightSummary> steps);

struct Light;
/// Narrows the summary of an even light to where its profile shines.
void apply_profile(const Light& light, LightSummary& summary);

/// The points that share a choice of lights: a disc on a surface, or a single point.
struct Patch {
    vec3 center;
    vec3 normal;  ///< Zero if light from behind counts too.
    float radius = 0;
    float thickness = 0;  ///< Along the normal, either way.
    float tilt = 0;       ///< How far the shading normals are from `normal`.
    float dip = 0;        ///< Likewise their horizons.

    /// The glossy lobe of its material, relative to a diffuse one of 1.
    struct Gloss {
        float head_on = 0;  ///< 0 if it is not worth weighing.
        float grazing = 0;
        float alpha = 1;
        vec3 normal{0};
        vec3 view{0};
    } gloss;
};

}  // namespace lamplight
