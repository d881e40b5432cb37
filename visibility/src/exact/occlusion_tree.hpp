#pragma once

#include <optional>
#include <span>
#include <vector>

#include "exact/line_space.hpp"

namespace lamplight::visibility::exact {

/// A BSP tree of the rays that leave the source, from (0, 0) to (`width`, 0), towards +y (section 5).
/// Each leaf is a funnel: a convex set of rays, with some area, that all meet the same walls first.
/// Nodes keep their own funnels, so walls are tested against those and no blocker polygon is clipped.
class OcclusionTree {
public:
    explicit OcclusionTree(std::int64_t width);

    /// Subtrees that hold all the rays that may reach some region. As the tree only grows and hides more,
    /// they go on doing so, and the search for anything in that region can start from them and not from the
    /// root.
    struct Subtrees {
        std::uint32_t first = 0;
        std::uint32_t count = 2;
    };

    /// Narrows those of a region down for a rectangle within it. None are left if it is hidden (section 6.3).
    Subtrees reaching(BasicBox<2, double> rect, Subtrees around);
    /// Walls may come in any order, though near to far is quickest.
    void insert(const GridPoint& a, const GridPoint& b, Subtrees around, std::uint32_t object) {
        filter(a, b, around, object);
    }
    /// Whether some funnel meets the segment no later than its walls (section 6.1).
    bool sees(const GridPoint& a, const GridPoint& b, Subtrees around) {
        return filter(a, b, around, std::nullopt);
    }

    /// Appends the objects of the walls that are met first. Walls that coincide are all met first.
    void collect(std::vector<std::uint32_t>& objects) const;

private:
    static constexpr std::uint32_t no_wall = ~0U;

    /// A side of a funnel in line space, and the extremal ray at its end, which passes the next side too.
    struct Bound {
        std::uint32_t point;
        RoundedLine ray;
    };
    struct Hit {
        Occluder wall;
        std::uint32_t object;
        std::uint32_t tied_with;  ///< Another wall on the same line, or `no_wall`.
    };
    struct Node {
        std::uint32_t first_bound = 0;
        std::uint32_t bound_count = 0;
        std::uint32_t children = 0;  ///< The first of two, or 0 in a leaf.
        std::uint32_t hit = no_wall;
        double farthest = 0;  ///< The maximal visibility distance (section 6.4).
    };
    /// A segment on its way down the tree. Only the rays that have `wall.left` on their left count.
    struct Probe {
        Occluder wall;
        double nearest;
        std::optional<std::uint32_t> object;  ///< Unset to test without inserting.
    };

    bool filter(const GridPoint& a, const GridPoint& b, Subtrees around, std::optional<std::uint32_t> object);
    bool filter(std::uint32_t index, const Probe& probe);
    bool filter_leaf(std::uint32_t index, const Probe& probe);
    std::optional<std::uint32_t> keep_left(std::uint32_t index, const Point& point);
    bool may_cross(const Node& node, const CenteredRect& rect, double nearest) const;
    bool may_see(std::uint32_t index, const CenteredRect& rect, double nearest) const;
    double update_farthest(std::uint32_t index);

    void add_node(std::span<const std::uint32_t> points, std::uint32_t hit, double farthest);
    std::span<const Bound> bounds_of(const Node& node) const {
        return std::span{bounds_}.subspan(node.first_bound, node.bound_count);
    }

    BasicBox<2, double> source_;
    std::vector<Point> points_;
    std::vector<Bound> bounds_;
    std::vector<Hit> hits_;
    std::vector<Node> nodes_;  ///< Two roots: the rays that lean left, and those that lean right.
    std::vector<std::uint32_t> subtrees_{0, 1};

    // Scratch space.
    std::vector<std::uint32_t> pending_;
    std::vector<int> sides_;
    std::vector<std::uint32_t> outline_;
};

}  // namespace lamplight::visibility::exact
