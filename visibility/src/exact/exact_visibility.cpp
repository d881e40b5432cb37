#include "exact/exact_visibility.hpp"

#include <queue>

#include "exact/occlusion_tree.hpp"

namespace lamplight::visibility {
namespace {

/// Whole coordinates in which one side of the viewcell is the source of an occlusion tree.
class SourceFrame {
public:
    /// Sides 0 to 3 face +y, +x, -y and -x.
    SourceFrame(const Rect& cell, int side)
        : turned_{side % 2 == 1},
          sign_{side < 2 ? 1.0 : -1.0},
          origin_{swapped(cell.min).x, swapped(side < 2 ? cell.max : cell.min).y},
          width_{swapped(cell.size()).x / Plan::quantum} {}

    std::int64_t width() const { return static_cast<std::int64_t>(width_); }
    glm::dvec2 operator()(const glm::dvec2& point) const {
        return (swapped(point) - origin_) * glm::dvec2{1, sign_} / Plan::quantum;
    }
    Rect operator()(const Rect& rect) const { return Segment{(*this)(rect.min), (*this)(rect.max)}.bounds(); }

private:
    glm::dvec2 swapped(const glm::dvec2& point) const {
        return turned_ ? glm::dvec2{point.y, point.x} : point;
    }

    bool turned_;
    double sign_;
    glm::dvec2 origin_;
    double width_;
};

/// A node of the kD-tree, and the rays that may reach its parent.
struct Candidate {
    double distance = 0;
    std::uint32_t node = 0;
    exact::OcclusionTree::Subtrees rays;

    bool operator<(const Candidate& other) const { return distance > other.distance; }
};

/// Section 7: builds the occlusion tree near to far, and skips the parts of the kD-tree that it hides.
void add_seen_from_side(const Plan& plan, const Rect& cell, int side, double least_height,
                        VisibleSet& visible) {
    const SourceFrame frame{cell, side};
    exact::OcclusionTree tree{frame.width()};
    std::vector<Candidate> occludees;

    std::priority_queue<Candidate> queue;
    queue.emplace();
    while (!queue.empty()) {
        const Candidate next = queue.top();
        queue.pop();
        const Hierarchy::Node& node = plan.wall_tree[next.node];
        if (node.is_leaf()) {
            const Wall& wall = plan.walls[node.item];
            const Footprint& footprint = plan.footprints[wall.object];
            if (footprint.blocks && footprint.height >= least_height) {
                tree.insert(frame(wall.a), frame(wall.b), next.rays, wall.object);
            } else {
                occludees.push_back(next);
            }
        } else if (const auto rays = tree.reaching(frame(ground_of(node.bounds)), next.rays);
                   rays.count > 0) {
            for (const std::uint32_t child : {node.children, node.children + 1}) {
                queue.push({gap_between(cell, ground_of(plan.wall_tree[child].bounds)), child, rays});
            }
        }
    }

    // The order was approximate, so only the finished tree says what is visible (section 7.1).
    tree.collect(visible);
    for (const Candidate& occludee : occludees) {
        const Wall& wall = plan.walls[plan.wall_tree[occludee.node].item];
        if (!visible.empty() && visible.back() == wall.object) continue;
        if (tree.sees(frame(wall.a), frame(wall.b), occludee.rays)) visible.push_back(wall.object);
    }
}

}  // namespace

VisibleSet seen_past_walls(const Plan& plan, const Rect& cell, double least_height) {
    // Whatever is seen outside the viewcell is seen from the point where the ray leaves it (section 5.2).
    VisibleSet visible = plan.objects_meeting(cell);
    for (int side = 0; side < 4; ++side) add_seen_from_side(plan, cell, side, least_height, visible);
    make_set(visible);
    return visible;
}

VisibleSet exact_visible_set(const Map& map, const Rect& viewcell) {
    const Plan& plan = map.plan();
    const std::optional<Rect> cell = plan.to_grid(viewcell);
    return cell && !plan.walls.empty() ? seen_past_walls(plan, *cell, 0) : plan.all_objects();
}

}  // namespace lamplight::visibility
