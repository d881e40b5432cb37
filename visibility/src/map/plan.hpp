#pragma once

#include <cmath>

#include "common/hierarchy.hpp"
#include "lamplight/visibility/map.hpp"

namespace lamplight::visibility {

inline double cross(const glm::dvec2& a, const glm::dvec2& b) {
    return a.x * b.y - a.y * b.x;
}

inline Rect ground_of(const DoubleBox& box) {
    return {glm::dvec2{box.min}, glm::dvec2{box.max}};
}

/// Like `Rect::distance_to`, without its branches, which a traversal mispredicts.
inline double gap_between(const Rect& a, const Rect& b) {
    const auto gap = [&](int axis) {
        return std::max({a.min[axis] - b.max[axis], b.min[axis] - a.max[axis], 0.0});
    };
    return std::sqrt(gap(0) * gap(0) + gap(1) * gap(1));
}

struct Segment {
    glm::dvec2 a;
    glm::dvec2 b;

    Rect bounds() const { return {glm::min(a, b), glm::max(a, b)}; }
    bool meets(const Rect& rect) const {
        const glm::dvec2 along = b - a;
        const glm::dvec2 size = rect.size();
        return bounds().overlaps(rect) && 2 * std::abs(cross(along, rect.center() - a)) <=
                                              std::abs(along.x) * size.y + std::abs(along.y) * size.x;
    }
};

/// An edge of a footprint, or the part of one between two corners that touch it.
struct Wall : Segment {
    static constexpr std::uint32_t no_polygon = ~0U;

    Segment edge;  ///< The whole edge.
    std::uint32_t object = 0;
    std::uint32_t polygon = no_polygon;  ///< Which of the object's.
};

/// By the even-odd rule.
bool encloses(const Rings& polygon, const glm::dvec2& point);

/// The map in grid units: it lies within [0, `resolution`] on both axes. Heights keep their unit.
struct Plan {
    static constexpr int resolution = 1 << QuadtreeOptions::max_depth;
    /// Coordinates are multiples of this, which makes them integers for the exact predicates.
    static constexpr double quantum = 0x1p-14;
    /// Fusion keeps this far from every wall. It is well above what rounding to quanta moves a wall by.
    static constexpr double margin = 64 * quantum;

    explicit Plan(std::span<const Footprint> input);

    glm::dvec2 to_grid(const glm::dvec2& point) const;
    /// Throws `std::invalid_argument` unless the viewcell is finite and in order. Empty if it is so far
    /// away that the grid cannot hold it.
    std::optional<Rect> to_grid(const Rect& viewcell) const;

    std::span<const Wall> walls_of(std::uint32_t object) const {
        return std::span{walls}.subspan(first_wall[object], first_wall[object + 1] - first_wall[object]);
    }
    bool covers(std::uint32_t object, const glm::dvec2& point) const;
    VisibleSet objects_meeting(const Rect& rect) const;
    VisibleSet all_objects() const;

    glm::dvec2 origin{0};
    double step = 1;
    std::vector<Footprint> footprints;
    std::vector<Wall> walls;  ///< In the order of their objects and polygons.
    std::vector<std::size_t> first_wall;
    Hierarchy wall_tree;  ///< The third axis of both trees runs from the ground to the top.
    Hierarchy object_tree;
    std::vector<bool> holds_line;  ///< By node of `wall_tree`: some wall in it has no thickness.
};

/// Sorts, and drops repeats.
void make_set(std::vector<std::uint32_t>& indices);

}  // namespace lamplight::visibility
