#pragma once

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
struct LightProfile {
    LightBounds bounds;
    /// How far the light extends from the centre of its box, along the axis of its normals.
    float depth = 0;
    /// From any direction, a sample can be taken whose normal has at least this cosine with it.
    float least_facing = 0;
};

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
