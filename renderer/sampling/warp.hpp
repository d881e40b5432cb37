/// Maps from the unit square to the shapes that are sampled.
#pragma once

#include "core/math.hpp"

namespace lamplight {

/// An orthonormal basis about `z` (Duff et al., 2017).
struct Frame {
    explicit Frame(const vec3& normal) : z{normal} {
        const float sign = std::copysign(1.0F, z.z);
        const float a = -1 / (sign + z.z);
        const float b = z.x * z.y * a;
        x = {1 + sign * z.x * z.x * a, sign * b, -sign * z.x};
        y = {b, sign + z.y * z.y * a, -z.y};
    }

    vec3 to_world(const vec3& v) const { return v.x * x + v.y * y + v.z * z; }
    vec3 to_local(const vec3& v) const { return {glm::dot(v, x), glm::dot(v, y), glm::dot(v, z)}; }

    vec3 x;
    vec3 y;
    vec3 z;
};

/// The cosine and the sine, to within rounding. The library's would cost a call, and differ between
/// processors.
inline vec2 on_circle(float turns) {
    // Taylor's series for a half turn about 0, reflected for the other half.
    const auto half_turns = static_cast<int>(2 * turns + std::copysign(0.5F, turns));
    const float x = pi * (2 * turns - static_cast<float>(half_turns));
    const float y = x * x;
    const float cosine =
        1 + y * (-1.0F / 2 +
                 y * (1.0F / 24 + y * (-1.0F / 720 +
                                       y * (1.0F / 40320 + y * (-1.0F / 3628800 + y * (1.0F / 479001600))))));
    const float sine =
        x * (1 + y * (-1.0F / 6 +
                      y * (1.0F / 120 + y * (-1.0F / 5040 + y * (1.0F / 362880 + y * (-1.0F / 39916800))))));
    return static_cast<float>(1 - 2 * (half_turns & 1)) * vec2{cosine, sine};
}

/// About +Z, with density cos / pi. `u.x` is the squared sine.
inline vec3 sample_cosine_hemisphere(vec2 u) {
    return {std::sqrt(u.x) * on_circle(u.y), std::sqrt(1 - u.x)};
}

/// Uniform within an angle of +Z. `versine` is 1 minus its cosine.
inline vec3 sample_cone(vec2 u, float versine) {
    const float drop = u.x * versine;
    return {safe_sqrt(drop * (2 - drop)) * on_circle(u.y), 1 - drop};
}

/// The weights of the second and third corners, uniform in area (Heitz, 2019).
inline vec2 sample_triangle(vec2 u) {
    return u - std::min(u.x, u.y) / 2;
}

/// A triangle as seen from the origin.
class SphericalTriangle {
public:
    SphericalTriangle(const vec3& a, const vec3& b, const vec3& c);

    float solid_angle() const { return static_cast<float>(solid_angle_); }
    /// A direction, uniform in solid angle (Arvo, 1995).
    vec3 sample(vec2 u) const;

private:
    // Doubles, since thin triangles cancel most of a float's digits.
    dvec3 a_;
    dvec3 b_;
    dvec3 c_;
    double solid_angle_;
};

/// Veach's weight for the technique with density `own`.
inline float power_heuristic(float own, float other) {
    return other > 0 ? 1 / (1 + square(other / own)) : 1;
}

}  // namespace lamplight
