#pragma once

#include "octree/solid_union.hpp"
#include "umbrae/polygons.hpp"

namespace lamplight::visibility {

/// Whole voxels of the grid, from `min` up to `max`.
using GridBox = BasicBox<3, int>;

/// The place of an octree node in the grid.
struct Cell {
    glm::ivec3 min{0};
    int size = Grid::resolution;

    Cell child(unsigned octant) const {
        const int half = size / 2;
        return {min + half * glm::ivec3{octant & 1, octant >> 1 & 1, octant >> 2}, half};
    }
    GridBox box() const { return {min, min + size}; }
    DoubleBox cube(const Grid& grid) const {
        const glm::dvec3 corner = grid.origin + glm::dvec3{min} * grid.step;
        return {corner, corner + size * grid.step};
    }
};

/// The inside of an `Octree`. A node is a boundary voxel if it has contents, opaque if it has solids, and
/// otherwise empty. It can be both: a solid may enclose surfaces, and viewcells that see them.
struct Voxels {
    struct Node {
        std::uint32_t children = 0;  ///< The first of eight; 0 for a leaf.
        std::uint32_t contents = none;
        std::uint32_t solids : 30 = 0;  ///< Index into `solid_sets`: those that fill the node between them.
        std::uint32_t holds_opaque : 1 = 0;    ///< It or a descendant is opaque.
        std::uint32_t holds_polygons : 1 = 0;  ///< It or a descendant lists some.
    };
    struct Contents {
        Box receivers;  ///< Bounds of the surfaces in the node, rounded outward.
        /// Range of `listed_polygons`. A polygon is listed at the level whose nodes are about its size.
        std::uint32_t first_polygon = 0;
        std::uint32_t polygon_count = 0;
    };

    Grid grid;
    int depth = 0;
    std::vector<Node> nodes;
    std::vector<Contents> contents;
    std::vector<std::uint32_t> listed_polygons;
    std::vector<Polygon> polygons;
    std::vector<Solid> solids;
    std::vector<SolidSet> solid_sets;  ///< The first is empty.
};

}  // namespace lamplight::visibility
