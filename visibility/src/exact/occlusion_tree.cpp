#include "exact/occlusion_tree.hpp"

#include <algorithm>
#include <cmath>

namespace lamplight::visibility::exact {
namespace {

using Rect = BasicBox<2, double>;

/// Distances are rounded, so they decide only by more than this factor.
constexpr double distance_slack = 1 + 1e-12;

/// A longer list for one region costs more to carry than it saves.
constexpr std::size_t most_subtrees = 16;

constexpr Occluder source_line{{0, 0}, {1, 0}};

/// 1 if no part of `other` is before the line of `wall`, -1 if none is after it, 0 if it crosses.
int side_of_segment(const Occluder& wall, const Occluder& other) {
    const int sum = wall.side_of(other.left) + wall.side_of(other.right);
    return std::clamp(sum, -1, 1);
}

}  // namespace

OcclusionTree::OcclusionTree(std::int64_t width)
    : source_{{0, 0}, {width, 0}},
      points_{Point{{0, 0}}, -Point{{width, 0}}, Point{0, 1, 0}, Point{0, -1, 0}} {
    // All rays together are a lune, which has no corners to test; its halves are triangles.
    add_node(std::array{1U, 0U, 2U}, no_wall, HUGE_VAL);
    add_node(std::array{0U, 1U, 3U}, no_wall, HUGE_VAL);
}

void OcclusionTree::add_node(std::span<const std::uint32_t> points, std::uint32_t hit, double farthest) {
    nodes_.push_back({.first_bound = static_cast<std::uint32_t>(bounds_.size()),
                      .bound_count = static_cast<std::uint32_t>(points.size()),
                      .hit = hit,
                      .farthest = farthest});
    for (std::size_t i = 0; i < points.size(); ++i) {
        bounds_.push_back({points[i], {points_[points[i]], points_[points[(i + 1) % points.size()]]}});
    }
}

bool OcclusionTree::filter(const GridPoint& a, const GridPoint& b, Subtrees around,
                           std::optional<std::uint32_t> object) {
    if (std::max(a.y, b.y) < 0) return false;
    const double nearest = source_.distance_to({glm::min(a, b), glm::max(a, b)});
    bool seen = false;
    for (const Occluder& wall : {Occluder{a, b}, Occluder{b, a}}) {
        // Rays can meet this face of the wall only if they start before it.
        if (side_of_segment(wall, {{0, 0}, GridPoint{source_.max}}) > 0) continue;
        for (const std::uint32_t root : std::span{subtrees_}.subspan(around.first, around.count)) {
            seen = filter(root, {wall, nearest, object}) || seen;
            if (seen && !object) return true;
        }
    }
    return seen;
}

bool OcclusionTree::filter(std::uint32_t index, const Probe& probe) {
    const Node node = nodes_[index];
    if (probe.nearest > node.farthest * distance_slack) return false;
    const auto all_on_side = [&](const GridPoint& point, int side) {
        return std::ranges::all_of(bounds_of(node), [&](const Bound& bound) {
            return bound.ray.side_of(glm::dvec3{point, 1}) == side;
        });
    };
    if (all_on_side(probe.wall.left, -1) || all_on_side(probe.wall.right, 1)) return false;

    if (node.children == 0) {
        const std::array sizes{points_.size(), bounds_.size(), nodes_.size()};
        const bool seen = filter_leaf(index, probe);
        if (seen && probe.object) {
            update_farthest(index);
        } else {
            // Take back the splits.
            points_.resize(sizes[0]);
            bounds_.erase(bounds_.begin() + static_cast<std::ptrdiff_t>(sizes[1]), bounds_.end());
            nodes_.resize(sizes[2]);
            nodes_[index] = node;
        }
        return seen;
    }
    const bool first = filter(node.children, probe);
    if (first && !probe.object) return true;
    const bool second = filter(node.children + 1, probe);
    nodes_[index].farthest = std::max(nodes_[node.children].farthest, nodes_[node.children + 1].farthest);
    return first || second;
}

/// Section 5.1.1: splits off the rays that meet the new wall, beyond the source and before the old wall.
bool OcclusionTree::filter_leaf(std::uint32_t index, const Probe& probe) {
    const Occluder& wall = probe.wall;
    std::array<Point, 4> limits{Point{wall.left}, -Point{wall.right}};
    std::size_t count = 2;
    if (std::min(wall.left.y, wall.right.y) < 0) limits[count++] = crossing(source_line, wall);

    std::uint32_t tied_with = no_wall;
    if (const std::uint32_t hit = nodes_[index].hit; hit != no_wall) {
        const Occluder& old = hits_[hit].wall;
        if (old.side_of(wall.left) == 0 && old.side_of(wall.right) == 0) {
            tied_with = hit;
        } else {
            const int depth = side_of_segment(old, wall) - side_of_segment(wall, old);
            if (depth > 0) return false;
            if (depth == 0) limits[count++] = crossing(wall, old);
        }
    }

    for (const Point& limit : std::span{limits}.first(count)) {
        const std::optional<std::uint32_t> part = keep_left(index, limit);
        if (!part) return false;
        index = *part;
    }
    if (probe.object) {
        nodes_[index].hit = hits_.size();
        hits_.push_back({wall, *probe.object, tied_with});
        // No ray to the wall is longer than from its farther end to the source, and then along that.
        nodes_[index].farthest = 0;
        for (const glm::dvec2 end : {wall.left, wall.right}) {
            nodes_[index].farthest = std::max(nodes_[index].farthest, source_.distance_to({end, end}));
        }
        nodes_[index].farthest += source_.max.x;
    }
    return true;
}

/// The leaf, or the part of it, whose rays have `point` on their left. Empty if those have no area.
std::optional<std::uint32_t> OcclusionTree::keep_left(std::uint32_t index, const Point& point) {
    const Node node = nodes_[index];
    const std::size_t count = node.bound_count;
    const auto bound = [&](std::size_t i) -> const Bound& { return bounds_[node.first_bound + i % count]; };
    sides_.clear();
    for (std::size_t i = 0; i < count; ++i) {
        const int side = bound(i).ray.side_of(point.rounded);
        sides_.push_back(
            side != 0 ? side : orientation(points_[bound(i).point], points_[bound(i + 1).point], point));
    }
    if (std::ranges::max(sides_) <= 0) return std::nullopt;
    if (std::ranges::min(sides_) >= 0) return index;

    nodes_[index].children = nodes_.size();
    for (const int kept : {1, -1}) {
        // A side stays if either of its ends does; the new side follows the last of them.
        outline_.clear();
        for (std::size_t i = 0; i < count; ++i) {
            const bool starts_in = sides_[(i + count - 1) % count] == kept;
            const bool ends_in = sides_[i] == kept;
            if (starts_in || ends_in) outline_.push_back(bound(i).point);
            if (starts_in && !ends_in) outline_.push_back(points_.size());
        }
        points_.push_back(kept > 0 ? point : -point);
        add_node(outline_, node.hit, node.farthest);
    }
    return nodes_[index].children;
}

double OcclusionTree::update_farthest(std::uint32_t index) {
    Node& node = nodes_[index];
    if (node.children != 0) {
        node.farthest = std::max(update_farthest(node.children), update_farthest(node.children + 1));
    }
    return node.farthest;
}

OcclusionTree::Subtrees OcclusionTree::reaching(Rect rect, Subtrees around) {
    rect.min.y = std::max(rect.min.y, 0.0);
    if (rect.empty()) return {.count = 0};
    const double nearest = source_.distance_to(rect);
    const CenteredRect centered{rect};

    const auto first = static_cast<std::uint32_t>(subtrees_.size());
    pending_.assign(subtrees_.begin() + around.first, subtrees_.begin() + around.first + around.count);
    for (std::size_t next = 0; next < pending_.size(); ++next) {
        const std::uint32_t index = pending_[next];
        const Node& node = nodes_[index];
        const std::size_t kept = subtrees_.size() - first;
        if (node.children != 0 && kept + pending_.size() - next < most_subtrees) {
            if (may_cross(node, centered, nearest))
                pending_.insert(pending_.end(), {node.children, node.children + 1});
            continue;
        }
        // Once the rectangle is known to be visible, the other subtrees need not be searched.
        const bool search = kept == 0 || node.children == 0;
        if (search ? may_see(index, centered, nearest) : may_cross(node, centered, nearest))
            subtrees_.push_back(index);
    }
    return {first, static_cast<std::uint32_t>(subtrees_.size()) - first};
}

/// By its maximal visibility distance and its extremal rays alone.
bool OcclusionTree::may_cross(const Node& node, const CenteredRect& rect, double nearest) const {
    if (nearest > node.farthest * distance_slack) return false;
    const std::span<const Bound> bounds = bounds_of(node);
    const int side = bounds[0].ray.side_of(rect);
    return side == 0 || std::ranges::any_of(bounds.subspan(1), [&](const Bound& bound) {
               return bound.ray.side_of(rect) != side;
           });
}

bool OcclusionTree::may_see(std::uint32_t index, const CenteredRect& rect, double nearest) const {
    const Node& node = nodes_[index];
    if (!may_cross(node, rect, nearest)) return false;
    if (node.children != 0) {
        return may_see(node.children, rect, nearest) || may_see(node.children + 1, rect, nearest);
    }
    if (node.hit == no_wall) return true;
    // Whether the corner that is least far behind the wall's line is behind it at all.
    const Occluder& wall = hits_[node.hit].wall;
    const glm::dvec2 forward{wall.right.y > wall.left.y ? 1 : -1, wall.right.x > wall.left.x ? -1 : 1};
    return wall.side_of(GridPoint{rect.center + forward * rect.half}) <= 0;
}

void OcclusionTree::collect(std::vector<std::uint32_t>& objects) const {
    for (const Node& node : nodes_) {
        if (node.children != 0) continue;
        for (std::uint32_t hit = node.hit; hit != no_wall; hit = hits_[hit].tied_with) {
            objects.push_back(hits_[hit].object);
        }
    }
}

}  // namespace lamplight::visibility::exact
