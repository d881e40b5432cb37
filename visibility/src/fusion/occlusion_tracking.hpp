#pragma once

#include <unordered_map>

#include "fusion/shaft.hpp"
#include "octree/voxels.hpp"

namespace lamplight::visibility {

/// Occlusion tracking (section 4.4): what is known so far to be hidden from one viewcell.
/// It mirrors only the nodes of the octree that have been visited, so its cost follows what is visible.
class Occlusion {
public:
    enum class State : std::uint8_t {
        open,    ///< Maybe visible; its children, if it has any yet, know more.
        shaded,  ///< No surface in it is visible, though empty space may be.
        hidden,
    };

    /// A node, in the octree and here.
    struct Cursor {
        Cell cell;
        std::uint32_t voxel = 0;
        std::uint32_t mark = 0;
    };

    Occlusion(const Voxels& voxels, const Box& viewcell, const FusionOptions& options);

    const Voxels& voxels() const { return voxels_; }
    const FusionOptions& options() const { return options_; }
    /// Rounded outward, as are all the boxes below.
    const Box& viewcell() const { return viewcell_; }
    DoubleBox viewcell_in_grid() const { return in_grid(viewcell_); }
    Box cube(const Cursor& node) const {
        const DoubleBox box = node.cell.cube(voxels_.grid);
        return rounded_outward(Box{box.min, box.max});
    }
    /// The user will ask about no point in it.
    bool is_unused(std::uint32_t voxel) const {
        return options_.surfaces_only && voxels_.nodes[voxel].contents == none;
    }
    /// The part of the node that the user will ask about. May be empty.
    Box receivers(const Cursor& node) const {
        if (!options_.surfaces_only) return cube(node);
        const std::uint32_t contents = voxels_.nodes[node.voxel].contents;
        return contents == none ? Box{} : voxels_.contents[contents].receivers;
    }

    /// Opaque from this viewcell: a solid that touches or holds the viewcell does not count.
    bool is_opaque(std::uint32_t voxel) const;
    /// The node has children in the octree, and is large enough at its distance to be worth them.
    bool can_refine(const Cursor& node) const;
    Cursor child(const Cursor& node, unsigned octant) {
        if (marks_[node.mark].children == 0) {
            marks_[node.mark].children = marks_.size();
            marks_.resize(marks_.size() + 8);
        }
        return peek(node, octant);
    }

    void spend(std::size_t work) { work_ += work; }
    bool is_exhausted() const { return work_ > options_.work_limit; }

    /// It grows as the work is spent, so that all directions get some of what is left.
    float detail_angle() const {
        const float spent = static_cast<float>(work_) / static_cast<float>(options_.work_limit);
        return options_.detail_angle / std::max(1 - spent, 0.01F);
    }

    State state(const Cursor& node) const { return marks_[node.mark].state; }
    /// Whether neither `cell` nor any of its ancestors has been settled.
    bool is_open(const Cell& cell) const;
    void set(const Cursor& node, State state) { marks_[node.mark].state = state; }
    /// Carries the state up: a node is hidden once all its children are.
    void gather(const Cursor& node);

    /// Marks what lies in `shaft`, which is that of `blocker`.
    void mark(const Shaft<3>& shaft, const GridBox& blocker);
    /// See `BlockingSpace`.
    int reach(const GridBox& box, int axis, bool up) const;

    PrunedTree prune() const;

private:
    struct Mark {
        std::uint32_t children = 0;
        State state = State::open;
    };

    DoubleBox in_grid(const Box& box) const {
        return {voxels_.grid.to_grid(box.min), voxels_.grid.to_grid(box.max)};
    }
    /// For a node whose children have no marks, these share mark 1, which stays open.
    Cursor peek(const Cursor& node, unsigned octant) const {
        const std::uint32_t marks = marks_[node.mark].children;
        return {node.cell.child(octant), voxels_.nodes[node.voxel].children + octant,
                marks == 0 ? 1 : marks + octant};
    }
    void mark(const Cursor& node, const Shaft<3>& shaft, const GridBox& blocker);
    void narrow(const Cursor& node, int axis, bool up, GridBox& path) const;

    enum class Summary { unused, hidden, visible, mixed };
    Summary summarize(const Cursor& node, int levels, std::vector<PrunedTree::Node>& nodes,
                      PrunedTree::Node& result) const;

    const Voxels& voxels_;
    Box viewcell_;
    FusionOptions options_;
    std::vector<Mark> marks_;
    std::size_t work_ = 0;
    mutable std::unordered_map<std::uint32_t, bool> apart_;  ///< For solids whose bounds meet the viewcell.
};

}  // namespace lamplight::visibility
