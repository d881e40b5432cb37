#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numbers>

#include <glm/mat3x3.hpp>
#include <glm/mat4x4.hpp>
#include <glm/trigonometric.hpp>

#include "check/assert.hpp"
#include "lamplight/visibility/box.hpp"

namespace lamplight {

using glm::dmat4;
using glm::dvec3;
using glm::ivec2;
using glm::vec2;
using glm::vec3;
using glm::vec4;

/// Linear Rec. 709.
using Color = glm::vec3;

inline constexpr float pi = std::numbers::pi_v<float>;
inline constexpr float infinity = std::numeric_limits<float>::infinity();

inline float square(float x) {
    return x * x;
}
inline float safe_sqrt(float x) {
    return std::sqrt(std::max(x, 0.0F));
}
inline float max_component(const vec3& v) {
    return std::max({v.x, v.y, v.z});
}
inline float mean(const Color& c) {
    return (c.r + c.g + c.b) * (1.0F / 3);
}
inline float luminance(const Color& c) {
    return glm::dot(c, Color{0.2126F, 0.7152F, 0.0722F});
}
inline bool is_black(const Color& c) {
    return !(max_component(c) > 0);
}

/// Takes normals where `m` takes points, times its determinant. Unlike the inverse, it always exists.
inline glm::dmat3 cofactors(const glm::dmat3& m) {
    return {glm::cross(m[1], m[2]), glm::cross(m[2], m[0]), glm::cross(m[0], m[1])};
}

}  // namespace lamplight
