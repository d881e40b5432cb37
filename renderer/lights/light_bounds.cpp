#include "lights/light_bounds.hpp"

namespace lamplight {

Cone merge(const Cone& a, const Cone& b) {
    if (a.cosine <= -1 || b.cosine <= -1) return {};
    if (a.axis == b.axis) return {a.axis, std::min(a.cosine, b.cosine)};
    const float angle_a = std::acos(std::min(a.cosine, 1.0F));
    const float angle_b = std::acos(std::min(b.cosine, 1.0F));
    const vec3 pivot = glm::cross(a.axis, b.axis);
    const float between = std::atan2(glm::length(pivot), glm::dot(a.axis, b.axis));
    if (between + angle_b <= angle_a) return a;
    if (between + angle_a <= angle_b) return b;
    const float angle = (angle_a + between + angle_b) / 2;
    if (angle >= pi || !(glm::length(pivot) > 1e-12F)) return {};
    const vec3 across = glm::normalize(glm::cross(pivot, a.axis));
    const float turn = angle - angle_a;
    return {glm::normalize(std::cos(turn) * a.axis + std::sin(turn) * across), std::cos(angle)};
}

LightBounds merge(const LightBounds& a, const LightBounds& b) {
    if (a.intensity == 0) return b;
    if (b.intensity == 0) return a;
    Box box = a.box;
    box.extend(b.box);
    return {box,
            a.intensity + b.intensity,
            merge(a.normals, b.normals),
            std::min(a.cos_falloff, b.cos_falloff),
            a.two_sided || b.two_sided,
            std::max(a.range, b.range)};
}

}  // namespace lamplight
