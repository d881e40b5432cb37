#include "fusion/pruned_tree.hpp"

#include <stdexcept>

#include "octree/voxels.hpp"

namespace lamplight::visibility {
namespace {

using Nodes = std::span<const PrunedTree::Node>;

static_assert(sizeof(PrunedTree::Node) == 8, "the paper's budget, here for eight children at once");

/// `budget` is the number of nodes: a tree visits none twice.
bool is_sound(Nodes nodes, std::size_t index, int level, std::size_t& budget) {
    if (index >= nodes.size() || level >= Grid::max_depth || budget-- == 0) return false;
    for (unsigned octant = 0; octant < 8; ++octant) {
        if (is_subdivided(nodes[index], octant) &&
            !is_sound(nodes, child_index(nodes[index], octant), level + 1, budget)) {
            return false;
        }
    }
    return true;
}

/// `voxels` includes its maximum.
bool hides_all(Nodes nodes, const PrunedTree::Node& node, const Cell& cell, const GridBox& voxels) {
    for (unsigned octant = 0; octant < 8; ++octant) {
        const Cell child = cell.child(octant);
        if (!voxels.overlaps({child.min, child.min + child.size - 1})) continue;
        const bool hidden = is_subdivided(node, octant)
                                ? hides_all(nodes, nodes[child_index(node, octant)], child, voxels)
                                : is_hidden(node, octant);
        if (!hidden) return false;
    }
    return true;
}

}  // namespace

PrunedTree::PrunedTree(const Grid& grid, std::vector<Node> nodes) : grid_{grid}, nodes_{std::move(nodes)} {
    std::size_t budget = nodes_.size();
    if (!is_sound(nodes_, 0, 0, budget)) throw std::invalid_argument{"the nodes do not form a pruned tree"};
}

bool PrunedTree::hides(const glm::vec3& point) const {
    const auto voxel = grid_.voxel_of(point);
    if (!voxel) return false;
    const Node* node = nodes_.data();
    for (int level = 0;; ++level) {
        const unsigned octant = Grid::octant(*voxel, level);
        if (!is_subdivided(*node, octant)) return is_hidden(*node, octant);
        node = &nodes_[child_index(*node, octant)];
    }
}

bool PrunedTree::hides(const Box& box) const {
    const auto low = grid_.voxel_of(box.min);
    const auto high = grid_.voxel_of(box.max);
    return low && high && hides_all(nodes_, nodes_[0], Cell{}, {*low, *high});
}

}  // namespace lamplight::visibility
