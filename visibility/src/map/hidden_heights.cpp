#include "map/hidden_heights.hpp"

namespace lamplight::visibility {
namespace {

/// An object is hidden only if the shadow clears its top by this share, which covers all rounding.
constexpr double headroom = 1e-6;

/// Nodes for a street cell. Growing to this by doubling would take a tenth of the time.
constexpr std::size_t typical_size = 1 << 15;

double with_headroom(double height) {
    return height * (1 + headroom) + headroom;
}

}  // namespace

HiddenHeights::HiddenHeights(const HeightField& field, const Rect& viewcell, double detail_angle)
    : field_{field},
      viewcell_{viewcell},
      detail_angle_{detail_angle},
      // Nothing much smaller than the viewcell casts a shadow, however near it is.
      finest_{
          std::max<double>(glm::length(viewcell.size()) * detail_angle, Plan::resolution >> field.depth)} {
    nodes_.reserve(typical_size);
    links_.reserve(2 * typical_size);
    nodes_.push_back({.voxel = field.voxels[0]});
    links_.emplace_back();
}

void HiddenHeights::mark(const Shadow& shadow) {
    links_.push_back({static_cast<std::uint32_t>(shadows_.size()), shadow.all_sides(), nodes_[0].waiting});
    shadows_.push_back(shadow);
    nodes_[0].waiting = links_.size() - 1;
    nodes_[0].current = shadows_.size();
}

/// Takes the shadows that have come to `parent`, which must be up to date, and keeps those that may hide more
/// of a child than of the node.
void HiddenHeights::catch_up(Node& node, const Node& parent) {
    const double half = node.square.size / 2.0;
    const glm::dvec2 center = glm::dvec2{node.square.min} + half;
    double hidden = std::max(node.hidden, parent.hidden);
    for (std::uint32_t next = parent.waiting; next > node.taken;) {
        const Link link = links_[next];
        next = link.older;
        const Shadow& shadow = shadows_[link.shadow];
        const std::optional<unsigned> cutting = shadow.sides_cutting(center, half, link.sides);
        if (!cutting) continue;
        if (*cutting == 0 || hidden >= 0) {
            const auto [least, most] = shadow.heights_over(center, half);
            if (*cutting == 0) hidden = std::max(hidden, least);
            if (most <= hidden) continue;
        }
        links_.push_back({link.shadow, *cutting, node.waiting});
        node.waiting = links_.size() - 1;
    }
    node.hidden = hidden;
    node.taken = parent.waiting;
    node.current = parent.current;
}

const HiddenHeights::Node& HiddenHeights::node(std::uint32_t index) {
    if (nodes_[index].current != shadows_.size()) catch_up(nodes_[index], node(nodes_[index].parent));
    return nodes_[index];
}

std::uint32_t HiddenHeights::children(std::uint32_t index) {
    if (nodes_[index].children != 0) return nodes_[index].children;
    const Square square = nodes_[index].square;
    const HeightField::Voxel voxel = nodes_[index].voxel;
    if (square.size <= finest_ || square.size <= detail_angle_ * gap_between(viewcell_, square.rect()))
        return 0;

    nodes_[index].children = nodes_.size();
    for (int quadrant = 0; quadrant < 4; ++quadrant) {
        nodes_.push_back({.square = square.child(quadrant),
                          .voxel = voxel.children != 0 ? field_.voxels[voxel.children + quadrant] : voxel,
                          .parent = index});
    }
    return nodes_[index].children;
}

int HiddenHeights::reach(const BasicBox<2, int>& box, int axis, bool up, double height) {
    BasicBox<2, int> strip = box;
    strip.min[axis] = up ? box.max[axis] : 0;
    strip.max[axis] = up ? Plan::resolution : box.min[axis];
    shorten(0, strip, axis, up, height);
    return up ? strip.max[axis] : strip.min[axis];
}

/// Cuts the strip off at the first voxel that is neither opaque nor hidden.
void HiddenHeights::shorten(std::uint32_t index, BasicBox<2, int>& strip, int axis, bool up, double height) {
    const BasicBox<2, int> shared = strip.clipped(nodes_[index].square.box());
    if (shared.min.x >= shared.max.x || shared.min.y >= shared.max.y || nodes_[index].voxel.lowest >= height)
        return;
    const Node& here = node(index);
    if (here.hidden >= height) return;
    const bool may_be_solid = here.waiting != 0 || (here.voxel.children != 0 && here.voxel.highest >= height);
    if (const std::uint32_t first = may_be_solid ? children(index) : 0; first != 0) {
        for (int i = 0; i < 4; ++i) shorten(first + (up ? i : 3 - i), strip, axis, up, height);
    } else if (up) {
        strip.max[axis] = shared.min[axis];
    } else {
        strip.min[axis] = shared.max[axis];
    }
}

template <typename Meets>
bool HiddenHeights::hides(std::uint32_t index, const Meets& meets, double height, double finest) {
    if (nodes_[index].hidden >= height || !meets(nodes_[index].square)) return true;
    const Node& here = node(index);
    if (here.hidden >= height) return true;
    const std::uint32_t first = here.waiting != 0 && here.square.size > finest ? children(index) : 0;
    if (first == 0) return false;
    double least = HUGE_VAL;
    for (std::uint32_t child = first; child < first + 4; ++child) {
        if (!hides(child, meets, height, finest)) return false;
        least = std::min(least, nodes_[child].hidden);
    }
    // Hidden children need not hide their parent up to its own top, so it is the height that goes up.
    nodes_[index].hidden = std::max(nodes_[index].hidden, least);
    return true;
}

/// Where a query can start: the smallest node so far that holds all of `rect`, or one that hides it.
std::uint32_t HiddenHeights::node_around(const Rect& rect, double height) const {
    const glm::ivec2 low = rect.min - Plan::margin;
    const glm::ivec2 differing = low ^ glm::ivec2{rect.max + Plan::margin};
    std::uint32_t index = 0;
    for (int half = Plan::resolution / 2; half > (differing.x | differing.y); half /= 2) {
        if (nodes_[index].children == 0 || nodes_[index].hidden >= height) break;
        index = nodes_[index].children + ((low.x & half) != 0 ? 1 : 0) + ((low.y & half) != 0 ? 2 : 0);
    }
    return index;
}

bool HiddenHeights::hides(const Segment& segment, double height) {
    const auto meets = [&](const Square& square) { return segment.meets(square.rect().grown(Plan::margin)); };
    return hides(node_around(segment.bounds(), with_headroom(height)), meets, with_headroom(height), 0);
}

bool HiddenHeights::hides(const Rect& rect, double height, double finest) {
    const auto meets = [grown = rect.grown(Plan::margin)](const Square& square) {
        return grown.overlaps(square.rect());
    };
    return hides(node_around(rect, with_headroom(height)), meets, with_headroom(height), finest);
}

bool HiddenHeights::hides_node(std::uint32_t index, double height) {
    return hides(
        index, [](const Square&) { return true; }, height, 0);
}

}  // namespace lamplight::visibility
