#pragma once

#include <array>

#include "common/margin.hpp"

namespace lamplight::visibility {

using Triangle = std::array<glm::vec3, 3>;

inline Box bounds_of(const Triangle& triangle) {
    Box bounds;
    for (const glm::vec3& corner : triangle) bounds.extend(corner);
    return bounds;
}

/// The normal, twice as long as the area.
inline glm::dvec3 area_normal(const Triangle& t) {
    return glm::cross(glm::dvec3{t[1]} - glm::dvec3{t[0]}, glm::dvec3{t[2]} - glm::dvec3{t[0]});
}

/// The bounds of the part of `triangle` within `box`; empty if they do not meet.
DoubleBox clipped_bounds(const Triangle& triangle, const DoubleBox& box);

}  // namespace lamplight::visibility
