#include "sampling/warp.hpp"

namespace lamplight {
namespace {

/// Moves from `from` towards `to` along their great circle, through the angle with the given cosine.
dvec3 turn_towards(const dvec3& from, const dvec3& to, double cosine) {
    const dvec3 across = to - glm::dot(to, from) * from;
    const double length = glm::length(across);
    if (!(length > 0 && cosine < 1)) return from;
    return cosine * from + std::sqrt(std::max(0.0, 1 - cosine * cosine)) / length * across;
}

}  // namespace

SphericalTriangle::SphericalTriangle(const vec3& a, const vec3& b, const vec3& c)
    : a_{glm::normalize(dvec3{a})},
      b_{glm::normalize(dvec3{b})},
      c_{glm::normalize(dvec3{c})},
      // Van Oosterom and Strackee.
      solid_angle_{2 * std::atan2(std::abs(glm::dot(a_, glm::cross(b_, c_))),
                                  1 + glm::dot(a_, b_) + glm::dot(b_, c_) + glm::dot(c_, a_))} {}

vec3 SphericalTriangle::sample(vec2 u) const {
    // The formula above, solved for the arc from `a` towards `c` that cuts off the wanted area.
    const dvec3 along = glm::normalize(c_ - glm::dot(c_, a_) * a_);
    const double half_area = u.x * solid_angle_ / 2;
    const double rise = std::sin(half_area) * (1 + glm::dot(a_, b_));
    const double run = std::cos(half_area) * std::abs(glm::dot(a_, glm::cross(b_, along))) -
                       std::sin(half_area) * glm::dot(b_, along);
    const dvec3 corner =
        ((run * run - rise * rise) * a_ + 2 * run * rise * along) / (run * run + rise * rise);
    return turn_towards(b_, corner, 1 - u.y * (1 - glm::dot(corner, b_)));
}

}  // namespace lamplight
