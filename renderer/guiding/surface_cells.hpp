#pragma once

#include <span>
#include <vector>

#include "core/math.hpp"

namespace lamplight {

/// A place that paths from the camera come to.
struct SurfacePoint {
    vec3 origin;
    vec3 normal;
    std::uint32_t list = 0;  ///< Of the lights that may be visible.
    int bounces = 0;         ///< On the way here.
    float albedo = 0;

    /// What one more ray from here has found: a surface, or the sky.
    vec3 next_origin{0};
    vec3 next_normal{0};
    float next_albedo = 0;
    float sky = 0;
};

/// A kd-tree over surface points, for each of the six ways that they may face. Its cells hold about equally
/// many, so they are small where paths are dense. A few neighbouring cells make a region.
struct SurfaceCells {
    struct Node {
        float split = 0;
        std::uint32_t axis : 2 = leaf;
        std::uint32_t index : 30 = 0;  ///< The first of two children, or a leaf's cell.
    };
    static constexpr std::uint32_t leaf = 3;
    static constexpr std::uint32_t roots = 6;

    /// Where each cell's points, and each region's cells, begin and end.
    struct Layout {
        std::vector<std::uint32_t> cells{0};
        std::vector<std::uint32_t> regions{0};
    };
    /// Sorts `points` by cell.
    Layout build(std::span<SurfacePoint> points, std::size_t most_a_cell, std::size_t most_a_region);

    /// Whether nodes that were read from a file form trees over so many cells.
    bool is_sound(std::size_t cells) const;

    static std::uint32_t root_of(const vec3& normal) {
        const vec3 size = glm::abs(normal);
        const int axis = size.x > std::max(size.y, size.z) ? 0 : (size.y > size.z ? 1 : 2);
        return 2 * axis + static_cast<int>(normal[axis] < 0);
    }
    std::uint32_t find(const vec3& point, const vec3& normal) const {
        const std::array coordinates{point.x, point.y, point.z};
        Node node = nodes[root_of(normal)];
        while (node.axis != leaf)
            node = nodes[node.index + static_cast<int>(coordinates[node.axis] > node.split)];
        return node.index;
    }

    /// The same for each of many points, which is quicker since their waits for memory overlap.
    /// `roots_to_cells` begins with the root of each.
    void find(std::span<const vec3> points, std::span<std::uint32_t> roots_to_cells) const;

    std::vector<Node> nodes;
};

}  // namespace lamplight
