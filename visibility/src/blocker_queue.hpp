#pragma once

#include <queue>

#include "occlusion_tracking.hpp"

namespace lamplight::visibility {

/// Hands out the opaque voxels that are not yet hidden, near to far and large to small (section 4.2).
class BlockerQueue {
public:
    explicit BlockerQueue(Occlusion& occlusion) : occlusion_{occlusion} { push({}); }

    std::optional<GridBox> next() {
        while (!queue_.empty()) {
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
    struct Candidate {
        float rank;
        Occlusion::Cursor node;

        bool operator<(const Candidate& other) const { return rank > other.rank; }
    };

    void push(const Occlusion::Cursor& node) {
        if (occlusion_.voxels().nodes[node.voxel].holds_opaque == 0) return;
        if (occlusion_.state(node) != Occlusion::State::open) return;
        const Box cube = occlusion_.cube(node);
        queue_.push({occlusion_.viewcell().distance_to(cube) / cube.size().x, node});
    }

    Occlusion& occlusion_;
    std::priority_queue<Candidate> queue_;
};

}  // namespace lamplight::visibility
