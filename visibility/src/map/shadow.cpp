#include "map/shadow.hpp"

namespace lamplight::visibility {

Shadow Shadow::of_box(const DoubleBox& viewcell, const Rect& blocker, double height) {
    // The 3D shaft, less the planes that coincide with the ground (section 6).
    const Shaft<3> shaft{viewcell, {{blocker.min, viewcell.min.z}, {blocker.max, height}}};
    Shadow shadow;
    const DoubleBox& limits = shaft.limits();
    for (int axis = 0; axis < 2; ++axis) {
        glm::dvec2 unit{0};
        unit[axis] = 1;
        if (std::isfinite(limits.min[axis])) shadow.add_side(unit, -limits.min[axis]);
        if (std::isfinite(limits.max[axis])) shadow.add_side(-unit, limits.max[axis]);
    }
    if (std::isfinite(limits.max.z)) shadow.add_roof({0, 0}, limits.max.z);
    for (const auto& line : shaft.lines()) {
        if (line.v == 1) {
            shadow.add_side({-line.a, -line.b}, line.limit);
        } else {
            glm::dvec2 slope{0};
            slope[line.u] = -line.a / line.b;
            shadow.add_roof(slope, line.limit / line.b);
        }
    }
    return shadow;
}

std::optional<Shadow> Shadow::of_wall(const DoubleBox& viewcell, const Segment& wall, double height) {
    const Rect cell = ground_of(viewcell);
    const bool flipped = cross(wall.b - wall.a, cell.center() - wall.a) > 0;
    const glm::dvec2 left = flipped ? wall.b : wall.a;
    const glm::dvec2 right = flipped ? wall.a : wall.b;
    const auto left_normal = [](const glm::dvec2& v) { return glm::normalize(glm::dvec2{-v.y, v.x}); };

    const glm::dvec2 away = left_normal(right - left);
    const double distance = glm::dot(away, left - cell.center());
    const double spread = glm::dot(glm::abs(away), cell.size()) / 2;
    if (distance - spread <= Plan::margin) return std::nullopt;

    Shadow shadow;
    shadow.add_side(away, -glm::dot(away, left) - Plan::margin);
    for (const auto& [end, turn] : {std::pair{left, -1.0}, std::pair{right, 1.0}}) {
        // Swing the line about the wall's end until it supports the viewcell.
        glm::dvec2 ray = end - cell.min;
        for (int corner = 1; corner < 4; ++corner) {
            if (turn * cross(ray, end - cell.corner(corner)) > 0) ray = end - cell.corner(corner);
        }
        const glm::dvec2 inward = turn * left_normal(ray);
        shadow.add_side(inward, -glm::dot(inward, end) - Plan::margin);
    }
    // Most is seen over a high wall from afar, and over a low wall from close by.
    const double rise = height - viewcell.max.z;
    const glm::dvec2 slope = away * rise / (rise > 0 ? distance + spread : distance - spread);
    shadow.add_roof(slope, height - glm::dot(slope, left));
    return shadow;
}

}  // namespace lamplight::visibility
