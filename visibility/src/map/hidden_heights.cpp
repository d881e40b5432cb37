#include "map/hidden_heights.hpp"

namespace lamplight::visibility {
namespace {

/// An object is hidden only if the shadow clears its top by this share, which covers all rounding.
constexpr double headroom = 1e-6;
/// Uniform voxels hold no walls and only carry blockers across, so they may be this much coarser.
constexpr double uniform_coarseness = 4;

void raise(HiddenHeights::Node& node, double height) {
    if (height <= node.hidden) return;
    node.hidden = height;
    node.solid = std::max(node.solid, height);
    node.open = node.open && height < node.voxel.highest;
}

}  // namespace

HiddenHeights::HiddenHeights(const HeightField& field, const Rect& viewcell, double detail_angle)
    : field_{field}, viewcell_{viewcell}, detail_angle_{detail_angle} {
    nodes_.push_back(make_node(field.voxels[0], {}));
}

HiddenHeights::Node HiddenHeights::make_node(const HeightField::Voxel& voxel, const Square& square) const {
    // Nothing much smaller than the viewcell casts a shadow, however near it is.
    const double distance = viewcell_.distance_to(square.rect()) + glm::length(viewcell_.size());
    const double detail = distance * detail_angle_ * (voxel.lowest == voxel.highest ? uniform_coarseness : 1);
    return {.solid = voxel.lowest,
            .voxel = voxel,
            .divisible = square.size > std::max<double>(detail, Plan::resolution >> field_.depth)};
}

/// Makes the children if they are new, hands the hidden height down, and returns the first.
std::uint32_t HiddenHeights::descend(const Cursor& at) {
    if (nodes_[at.index].children == 0) {
        nodes_[at.index].children = nodes_.size();
        const HeightField::Voxel voxel = nodes_[at.index].voxel;
        for (int quadrant = 0; quadrant < 4; ++quadrant) {
            nodes_.push_back(make_node(voxel.children != 0 ? field_.voxels[voxel.children + quadrant] : voxel,
                                       at.square.child(quadrant)));
        }
    }
    const Node& node = nodes_[at.index];
    for (Node& child : std::span{nodes_}.subspan(node.children, 4)) raise(child, node.hidden);
    return node.children;
}

std::array<HiddenHeights::Cursor, 4> HiddenHeights::children(const Cursor& at) {
    const std::uint32_t first = descend(at);
    return {{{first, at.square.child(0)},
             {first + 1, at.square.child(1)},
             {first + 2, at.square.child(2)},
             {first + 3, at.square.child(3)}}};
}

void HiddenHeights::mark(const Shadow& shadow, const Cursor& at) {
    const double half = at.square.size / 2.0;
    const glm::dvec2 center = glm::dvec2{at.square.min} + half;
    const Overlap overlap = shadow.classify(center, half);
    if (overlap == Overlap::outside) return;

    Node& node = nodes_[at.index];
    const double least = shadow.height_over(center, half);
    if (overlap == Overlap::inside) raise(node, least);
    if (!node.divisible || (!node.open && least <= node.hidden)) return;
    if (shadow.height_over(center, -half) <= node.hidden) return;

    Node lowest{.hidden = HUGE_VAL, .solid = HUGE_VAL, .open = false};
    for (const Cursor& child : children(at)) {
        mark(shadow, child);
        lowest.hidden = std::min(lowest.hidden, nodes_[child.index].hidden);
        lowest.solid = std::min(lowest.solid, nodes_[child.index].solid);
        lowest.open = lowest.open || nodes_[child.index].open;
    }
    // Hidden children need not hide their parent up to its own top, so the three go up separately.
    Node& parent = nodes_[at.index];
    parent.hidden = lowest.hidden;
    parent.solid = lowest.solid;
    parent.open = lowest.open;
}

int HiddenHeights::reach(const BasicBox<2, int>& box, int axis, bool up, double height) {
    BasicBox<2, int> strip = box;
    strip.min[axis] = up ? box.max[axis] : 0;
    strip.max[axis] = up ? Plan::resolution : box.min[axis];
    shorten(strip, axis, up, height, {});
    return up ? strip.max[axis] : strip.min[axis];
}

/// Cuts the strip off at the first voxel that is not solid.
void HiddenHeights::shorten(BasicBox<2, int>& strip, int axis, bool up, double height, const Cursor& at) {
    const Node& node = nodes_[at.index];
    const BasicBox<2, int> shared = strip.clipped(at.square.box());
    if (node.solid >= height || shared.min.x >= shared.max.x || shared.min.y >= shared.max.y) return;
    if (node.divisible &&
        (node.children != 0 || (node.voxel.children != 0 && node.voxel.highest >= height))) {
        const std::array<Cursor, 4> parts = children(at);
        for (int quadrant = 0; quadrant < 4; ++quadrant) {
            shorten(strip, axis, up, height, parts[up ? quadrant : 3 - quadrant]);
        }
    } else if (up) {
        strip.max[axis] = shared.min[axis];
    } else {
        strip.min[axis] = shared.max[axis];
    }
}

template <typename Meets>
bool HiddenHeights::hides(const Meets& meets, double height, const Cursor& at) const {
    const Node& node = nodes_[at.index];
    if (node.hidden > height * (1 + headroom) + headroom || !meets(at.square.rect().grown(Plan::margin)))
        return true;
    if (node.children == 0) return false;
    for (int quadrant = 0; quadrant < 4; ++quadrant) {
        if (!hides(meets, height, {node.children + quadrant, at.square.child(quadrant)})) return false;
    }
    return true;
}

bool HiddenHeights::hides(const Rect& rect, double height) const {
    return hides([&](const Rect& voxel) { return rect.overlaps(voxel); }, height, {});
}

bool HiddenHeights::hides(const Segment& segment, double height) const {
    return hides([&](const Rect& voxel) { return segment.meets(voxel); }, height, {});
}

}  // namespace lamplight::visibility
