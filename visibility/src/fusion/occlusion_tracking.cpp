#include "fusion/occlusion_tracking.hpp"

#include "check/assert.hpp"

namespace lamplight::visibility {
namespace {

bool share_volume(const GridBox& a, const GridBox& b) {
    return glm::all(glm::lessThan(a.min, b.max)) && glm::all(glm::lessThan(b.min, a.max));
}

}  // namespace

Occlusion::Occlusion(const Voxels& voxels, const Box& viewcell, const FusionOptions& options)
    : voxels_{voxels},
      // The least margin gives even a point at the origin some volume.
      viewcell_{rounded_outward(viewcell).grown(static_cast<float>(voxels.grid.step * rounding_margin))},
      options_{options},
      marks_(2) {}

bool Occlusion::is_opaque(std::uint32_t voxel) const {
    const std::uint32_t set = voxels_.nodes[voxel].solids;
    return set != 0 && std::ranges::all_of(voxels_.solid_sets[set], [&](std::uint32_t i) {
               const Solid& solid = voxels_.solids[i];
               if (!solid.bounds().overlaps(viewcell_)) return true;
               const auto [entry, is_new] = apart_.try_emplace(i);
               if (is_new) entry->second = solid.is_apart_from(viewcell_);
               return entry->second;
           });
}

bool Occlusion::can_refine(const Cursor& node) const {
    if (voxels_.nodes[node.voxel].children == 0 || is_exhausted()) return false;
    const glm::vec3 least_size = detail_angle() * viewcell_.gap_to(receivers(node));
    const double size = node.cell.size * voxels_.grid.step;
    return size * size > glm::dot(least_size, least_size);
}

bool Occlusion::is_open(const Cell& cell) const {
    const Mark* mark = marks_.data();
    for (int level = 0; mark->state == State::open; ++level) {
        if (Grid::resolution >> level == cell.size || mark->children == 0) return true;
        mark = &marks_[mark->children + Grid::octant(cell.min, level)];
    }
    return false;
}

void Occlusion::gather(const Cursor& node) {
    LAMPLIGHT_ASSERT(marks_[node.mark].children != 0);
    const auto children = std::span{marks_}.subspan(marks_[node.mark].children, 8);
    if (std::ranges::all_of(children, [](const Mark& mark) { return mark.state == State::hidden; })) {
        set(node, State::hidden);
    }
}

void Occlusion::mark(const Shaft<3>& shaft, const GridBox& blocker) {
    mark(Cursor{}, shaft, blocker);
}

void Occlusion::mark(const Cursor& node, const Shaft<3>& shaft, const GridBox& blocker) {
    if (state(node) == State::hidden) return;
    spend(1);
    // The blocker's own voxels need no rounding, and would not pass with it.
    const Overlap overlap =
        blocker.contains(node.cell.box()) ? Overlap::inside : shaft.classify(in_grid(cube(node)));
    if (overlap == Overlap::outside) return;
    if (overlap == Overlap::inside) return set(node, State::hidden);
    const Box surfaces = receivers(node);
    if (state(node) != State::open || surfaces.empty()) return;
    if (options_.surfaces_only && shaft.classify(in_grid(surfaces)) == Overlap::inside)
        return set(node, State::shaded);
    if (!can_refine(node)) return;
    for (unsigned octant = 0; octant < 8; ++octant) mark(child(node, octant), shaft, blocker);
    gather(node);
}

int Occlusion::reach(const GridBox& box, int axis, bool up) const {
    GridBox path = box;
    path.min[axis] = up ? box.max[axis] : 0;
    path.max[axis] = up ? Grid::resolution : box.min[axis];
    if (share_volume(path, Cell{}.box())) narrow(Cursor{}, axis, up, path);
    return up ? path.max[axis] : path.min[axis];
}

/// Cuts `path` short at the nearest voxel in it that does not block.
void Occlusion::narrow(const Cursor& node, int axis, bool up, GridBox& path) const {
    if (state(node) == State::hidden || is_opaque(node.voxel)) return;
    const Voxels::Node& voxel = voxels_.nodes[node.voxel];
    if (voxel.children == 0 || (voxel.holds_opaque == 0 && marks_[node.mark].children == 0)) {
        if (up) {
            path.max[axis] = std::max(path.min[axis], node.cell.min[axis]);
        } else {
            path.min[axis] = std::min(path.max[axis], node.cell.min[axis] + node.cell.size);
        }
        return;
    }
    for (unsigned i = 0; i < 8 && path.min[axis] < path.max[axis]; ++i) {
        // The four children on the near side come first.
        const unsigned rotated = (i << (axis + 1) | i >> (2 - axis)) & 7;
        const Cursor next = peek(node, up ? rotated : rotated ^ 7);
        if (share_volume(path, next.cell.box())) narrow(next, axis, up, path);
    }
}

/// Describes the children of `node` in `result` if they differ. `nodes` gets the descendants that do,
/// deepest first, so that a subtree which turns out uniform never takes up room.
Occlusion::Summary Occlusion::summarize(const Cursor& node, int levels, std::vector<PrunedTree::Node>& nodes,
                                        PrunedTree::Node& result) const {
    if (is_unused(node.voxel)) return Summary::unused;
    if (state(node) != State::open || is_opaque(node.voxel)) return Summary::hidden;
    if (marks_[node.mark].children == 0) return Summary::visible;

    const std::size_t start = nodes.size();
    std::array<PrunedTree::Node, 8> mixed;
    std::size_t mixed_count = 0;
    bool any_hidden = false;
    result = {};
    for (unsigned octant = 0; octant < 8; ++octant) {
        const Summary summary = summarize(peek(node, octant), levels - 1, nodes, mixed[mixed_count]);
        any_hidden = any_hidden || summary == Summary::hidden;
        if (summary == Summary::mixed) {
            result.subdivided |= 1U << octant;
            ++mixed_count;
        } else if (summary != Summary::visible) {
            result.hidden |= 1U << octant;
        }
    }
    if (result.hidden == 0xFF) return Summary::hidden;
    if (levels <= 0 || (mixed_count == 0 && !any_hidden)) {
        nodes.resize(start);
        return Summary::visible;
    }
    result.first_child = nodes.size();
    nodes.insert(nodes.end(), mixed.begin(), mixed.begin() + static_cast<std::ptrdiff_t>(mixed_count));
    return Summary::mixed;
}

PrunedTree Occlusion::prune() const {
    std::vector<PrunedTree::Node> nodes(1);
    PrunedTree::Node root;
    const Summary summary = summarize(Cursor{}, options_.keep_levels.value_or(Grid::max_depth), nodes, root);
    if (summary == Summary::mixed) nodes[0] = root;
    if (summary == Summary::hidden) nodes[0].hidden = 0xFF;
    nodes.shrink_to_fit();
    return {voxels_.grid, std::move(nodes)};
}

}  // namespace lamplight::visibility
