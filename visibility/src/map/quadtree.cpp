#include <queue>
#include <stdexcept>

#include "blocker_extension.hpp"
#include "map/hidden_heights.hpp"

namespace lamplight::visibility {
namespace {

/// The plan as `extend_blocker` sees it, for a blocker of one height.
struct Slice {
    HiddenHeights* heights;
    double height;

    int reach(const BasicBox<2, int>& box, int axis, bool up) const {
        return heights->reach(box, axis, up, height);
    }
};

/// Marks what the blockers hide, taking them near to far and large to small (section 4.2).
class Fusion {
public:
    Fusion(const Plan& plan, const DoubleBox& viewcell, HiddenHeights& heights)
        : plan_{plan}, viewcell_{viewcell}, ground_{ground_of(viewcell)}, heights_{heights} {}

    void run() {
        push_voxel({});
        push_walls(0);
        while (!queue_.empty()) {
            const Candidate next = queue_.top();
            queue_.pop();
            if (next.is_voxel) {
                use_voxel(next.at);
            } else {
                use_walls(plan_.wall_tree[next.at.index]);
            }
        }
    }

private:
    /// A node of the quadtree, or of the tree of walls.
    struct Candidate {
        double rank;
        HiddenHeights::Cursor at;
        bool is_voxel;

        bool operator<(const Candidate& other) const { return rank > other.rank; }
    };

    void push_voxel(const HiddenHeights::Cursor& at) {
        const HiddenHeights::Node& node = heights_[at];
        if (!node.open || (node.voxel.lowest == 0 && node.voxel.children == 0)) return;
        queue_.push({ground_.distance_to(at.square.rect()) - 2 * at.square.size, at, true});
    }

    void push_walls(std::uint32_t index) {
        const Rect bounds = ground_of(plan_.wall_tree[index].bounds);
        queue_.push({ground_.distance_to(bounds) - glm::length(bounds.size()), {index}, false});
    }

    void use_voxel(const HiddenHeights::Cursor& at) {
        const HeightField::Voxel voxel = heights_[at].voxel;
        if (heights_.hides(at.square.rect().grown(-0.25), voxel.highest * 0.9999)) return;
        if (voxel.lowest > 0 && !heights_.hides(at.square.rect().grown(-0.25), voxel.lowest * 0.9999)) {
            use_blocker(at.square.box(), voxel.lowest);
        }
        if (!heights_[at].divisible) return;
        for (const HiddenHeights::Cursor& child : heights_.children(at)) push_voxel(child);
    }

    void use_blocker(const BasicBox<2, int>& seed, double height) {
        // Hidden space counts as opaque here; that is what fuses this blocker with earlier ones.
        const Slice slice{&heights_, height};
        std::optional<BasicBox<2, int>> blocker = extend_blocker(seed, ground_, slice);
        if (!blocker) return;
        if (viewcell_.max.z > height) {
            // From above, an L does not look like the box around it: keep only what is solid throughout.
            const int longer = blocker->size().x > blocker->size().y ? 0 : 1;
            blocker = seed;
            for (const int axis : {longer, 1 - longer}) {
                blocker->min[axis] = slice.reach(*blocker, axis, false);
                blocker->max[axis] = slice.reach(*blocker, axis, true);
            }
        }
        heights_.mark(Shadow::of_box(viewcell_, {blocker->min, blocker->max}, height));
    }

    /// Walls cast shadows of their own: those are exact at corners, and need no interior.
    void use_walls(const Hierarchy::Node& node) {
        if (heights_.hides(ground_of(node.bounds), node.bounds.max.z)) return;
        if (!node.is_leaf()) {
            push_walls(node.children);
            push_walls(node.children + 1);
            return;
        }
        const Wall& wall = plan_.walls[node.item];
        const Footprint& footprint = plan_.footprints[wall.object];
        if (!footprint.blocks || heights_.hides(wall, footprint.height)) return;
        if (const auto shadow = Shadow::of_wall(viewcell_, wall.edge, footprint.height))
            heights_.mark(*shadow);
    }

    const Plan& plan_;
    DoubleBox viewcell_;
    Rect ground_;
    HiddenHeights& heights_;
    std::priority_queue<Candidate> queue_;
};

/// Section 4.5: down the hierarchy of bounding boxes, and last the walls themselves.
void add_unhidden(const Plan& plan, const HiddenHeights& heights, double eye_height, VisibleSet& visible) {
    plan.object_tree.search(
        [&](const DoubleBox& box) { return !heights.hides(ground_of(box), box.max.z); },
        [&](std::uint32_t object) {
            const double height = plan.footprints[object].height;
            // From above, the middle of a roof can show while its walls do not.
            if (eye_height > height || !std::ranges::all_of(plan.walls_of(object), [&](const Wall& wall) {
                    return heights.hides(wall, height);
                })) {
                visible.push_back(object);
            }
        });
}

bool are_near(const Segment& p, const Segment& q) {
    const auto straddles = [](const Segment& line, const Segment& other) {
        const glm::dvec2 along = glm::normalize(line.b - line.a);
        const double a = cross(along, other.a - line.a);
        const double b = cross(along, other.b - line.a);
        return std::min(a, b) <= Plan::margin && std::max(a, b) >= -Plan::margin;
    };
    return p.bounds().grown(Plan::margin).overlaps(q.bounds()) && straddles(p, q) && straddles(q, p);
}

/// Opaque voxels block only for an eye outside. An eye inside `building` sees at most what meets it.
void add_seen_from_inside(const Plan& plan, std::uint32_t building, VisibleSet& visible) {
    Rect bounds;
    for (const Wall& wall : plan.walls_of(building)) {
        bounds.extend(wall.bounds());
        plan.wall_tree.search(
            [&](const DoubleBox& box) { return wall.meets(ground_of(box).grown(Plan::margin)); },
            [&](std::uint32_t other) {
                if (are_near(wall, plan.walls[other])) visible.push_back(plan.walls[other].object);
            });
    }
    plan.wall_tree.search([&](const DoubleBox& box) { return bounds.overlaps(ground_of(box)); },
                          [&](std::uint32_t other) {
                              const Wall& wall = plan.walls[other];
                              if (wall.object != building && plan.covers(building, wall.a)) {
                                  visible.push_back(wall.object);
                              }
                          });
}

}  // namespace

Quadtree::Quadtree(const Map& map, const QuadtreeOptions& options)
    : map_{map},
      field_{std::make_shared<HeightField>(map.plan(), options.depth)},
      detail_angle_{options.detail_angle} {}

int Quadtree::depth() const {
    return field_->depth;
}

VisibleSet Quadtree::visible_set(const Rect& viewcell, double eye_height) const {
    if (!std::isfinite(eye_height) || eye_height < 0) {
        throw std::invalid_argument{"the eye's height must be finite and not negative"};
    }
    const Plan& plan = map_.plan();
    const std::optional<Rect> in_grid = plan.to_grid(viewcell);
    if (!in_grid || plan.walls.empty()) return plan.all_objects();
    const Rect cell = in_grid->grown(Plan::margin);

    HiddenHeights heights{*field_, cell, detail_angle_};
    Fusion{plan, {{cell.min, 0}, {cell.max, eye_height}}, heights}.run();

    VisibleSet visible;
    add_unhidden(plan, heights, eye_height, visible);
    for (const std::uint32_t object : plan.objects_meeting(cell)) {
        visible.push_back(object);
        const Footprint& footprint = plan.footprints[object];
        if (footprint.blocks && !footprint.polygons.empty()) add_seen_from_inside(plan, object, visible);
    }
    make_set(visible);
    return visible;
}

}  // namespace lamplight::visibility
