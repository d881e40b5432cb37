#pragma once

#include "map/plan.hpp"

namespace lamplight::visibility {

/// A square of the quadtree, in grid units.
struct Square {
    glm::ivec2 min{0};
    int size = Plan::resolution;

    Square child(int quadrant) const {
        const int half = size / 2;
        return {{min.x + (quadrant & 1) * half, min.y + (quadrant >> 1) * half}, half};
    }
    BasicBox<2, int> box() const { return {min, min + size}; }
    Rect rect() const { return {min, min + size}; }
};

/// The 2.5D quadtree (section 6). Voxel 0 is the root.
struct HeightField {
    struct Voxel {
        float lowest = 0;            ///< All of the voxel is inside blockers up to here; 0 if it is not.
        float highest = 0;           ///< Nothing in the voxel is higher.
        std::uint32_t children = 0;  ///< The first of four, or 0 in a leaf.
    };

    HeightField(const Plan& plan, std::optional<int> levels);

    int depth;
    std::vector<Voxel> voxels;
};

}  // namespace lamplight::visibility
