#pragma once

#include <queue>

#include "fusion/occlusion_tracking.hpp"

namespace lamplight::visibility {

/// Hands out the opaque voxels that are not yet hidden, near to far and large to small (section 4.2).
class BlockerQueue {
public:
    explicit BlockerQueue(Occlusion& occlusion) : occlusion_{occlusion} { push({}); }

    std::optional<GridBox> next() {
        while (!queue_.empty() && !occlusion_.is_exhausted()) {
            const Occlusion::Cursor node = queue_.top().node;
            queue_.pop();
            if (!occlusion_.is_open(node.cell)) continue;
            if (occlusion_.is_opaque(node.voxel)) return node.cell.box();
            if (!occlusion_.can_refine(node)) continue;
            for (unsigned octant = 0; octant < 8; ++octant) push(occlusion_.child(node, octant));
        }
        return std::nullopt;
    }

private:
    /// In the smallest voxels at its distance. Smaller seeds are many, and add next to nothing.
    static constexpr float least_seed = 4;

    struct Candidate {
        float rank;
        Occlusion::Cursor node;

        bool operator<(const Candidate& other) const { return rank > other.rank; }
    };

    void push(const Occlusion::Cursor& node) {
        if (occlusion_.voxels().nodes[node.voxel].holds_opaque == 0) return;
        if (occlusion_.state(node) != Occlusion::State::open) return;
        const Box cube = occlusion_.cube(node);
        const float rank = occlusion_.viewcell().distance_to(cube) / cube.size().x;
        if (rank * occlusion_.detail_angle() * least_seed <= 1) queue_.push({rank, node});
    }

    Occlusion& occlusion_;
    std::priority_queue<Candidate> queue_;
};

}  // namespace lamplight::visibility
