#pragma once

#include "octree/solid.hpp"

namespace lamplight::visibility {

/// Coplanar faces merged into one convex blocker. The merging is approximate but the blocker is not:
/// `slack` covers how far the faces stray from the plane, and their outline from the sides.
struct Polygon {
    /// With the polygon's own plane, the planes of an umbra fill one vector.
    static constexpr int max_sides = 7;

    int sides = 0;
    std::array<glm::vec3, max_sides> corners;  ///< Counter-clockwise about `normal`.
    /// For each side, the next side with the same ends, in a circle, as `8 * polygon + side`.
    std::array<std::uint32_t, max_sides> ring;
    glm::dvec3 normal;
    double slack = 0;
    float area = 0;
    float width = 0;  ///< Roughly: its area over its length.
    Box bounds;

    const glm::vec3& end_of(int side) const { return corners[side + 1 == sides ? 0 : side + 1]; }
};

struct Polygons {
    Polygons() = default;
    Polygons(std::span<const Face> faces, const Topology& topology);

    std::vector<Polygon> polygons;
    std::vector<std::uint32_t> of_face;  ///< `none` for a face that does not block or has no area.
};

}  // namespace lamplight::visibility
