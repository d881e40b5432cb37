#include <queue>
#include <stdexcept>

#include "exact/exact_visibility.hpp"
#include "fusion/blocker_extension.hpp"
#include "map/hidden_heights.hpp"

namespace lamplight::visibility {
namespace {

/// Walls that look smaller than this are left to the voxels behind them, if they have any.
constexpr double least_wall_angle = 0.15;

/// A blocker must be higher than what is hidden already by this share, or rounding would revive it.
constexpr double least_gain = 1e-4;

/// Nothing fuses inside a blocker. One that holds more objects than this is the outline of a floor plan,
/// and what is in it is worth testing in line space.
constexpr std::size_t most_indoors = 32;

/// The plan as `extend_blocker` sees it, for a blocker of one height.
struct Slice {
    HiddenHeights* heights;
    double height;

    int reach(const BasicBox<2, int>& box, int axis, bool up) const {
        return heights->reach(box, axis, up, height);
    }
};

/// A quick look at a node of a hierarchy. Where it fails, the node's children get a closer one.
bool hides_bounds(HiddenHeights& heights, const DoubleBox& box) {
    const Rect rect = ground_of(box);
    return heights.hides(rect, box.max.z, std::max(rect.size().x, rect.size().y) / 2);
}

/// Marks what the blockers hide, taking them near to far and large to small (section 4.2).
class Fusion {
public:
    Fusion(const Plan& plan, const DoubleBox& viewcell, HiddenHeights& heights)
        : plan_{plan}, viewcell_{viewcell}, ground_{ground_of(viewcell)}, heights_{heights} {
        push_voxel(0);
        push_walls(0);
    }

    /// Returns whether it has finished. What is marked is hidden either way, and it can be run on.
    bool run(std::size_t node_budget = std::numeric_limits<std::size_t>::max()) {
        while (!queue_.empty() && heights_.size() <= node_budget) {
            const Candidate next = queue_.top();
            queue_.pop();
            if (next.is_voxel) {
                use_voxel(next.index);
            } else {
                use_walls(plan_.wall_tree[next.index]);
            }
        }
        return queue_.empty();
    }

private:
    /// A node of the quadtree, or of the tree of walls.
    struct Candidate {
        double rank;
        std::uint32_t index;
        bool is_voxel;

        bool operator<(const Candidate& other) const { return rank > other.rank; }
    };

    /// Whether nothing in the node can block more than is hidden already.
    static bool is_spent(const HiddenHeights::Node& node) {
        return node.hidden >= node.voxel.highest || (node.voxel.lowest == 0 && node.voxel.children == 0);
    }

    void push_voxel(std::uint32_t index) {
        const HiddenHeights::Node& node = heights_.node(index);
        if (is_spent(node)) return;
        queue_.push({gap_between(ground_, node.square.rect()) - node.square.size / 2.0, index, true});
    }

    void push_walls(std::uint32_t index) {
        const Rect bounds = ground_of(plan_.wall_tree[index].bounds);
        const double distance = gap_between(ground_, bounds);
        const double size = glm::length(bounds.size());
        if (size >= least_wall_angle * distance || plan_.holds_line[index])
            queue_.push({distance - size, index, false});
    }

    void use_voxel(std::uint32_t index) {
        const HiddenHeights::Node node = heights_.node(index);
        if (is_spent(node)) return;
        const double height = node.voxel.lowest;
        if (height > 0 && !heights_.hides_node(index, height * (1 - least_gain)))
            use_blocker(node.square.box(), height);
        const std::uint32_t first = node.voxel.children != 0 ? heights_.children(index) : 0;
        for (int quadrant = 0; first != 0 && quadrant < 4; ++quadrant) push_voxel(first + quadrant);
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
        if (hides_bounds(heights_, node.bounds)) return;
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

bool hides_object(const Plan& plan, HiddenHeights& heights, std::uint32_t object, double eye_height) {
    const double height = plan.footprints[object].height;
    Rect bounds;
    for (const Wall& wall : plan.walls_of(object)) {
        if (!heights.hides(wall, height)) return false;
        bounds.extend(wall.bounds());
    }
    // From above, the middle of a roof can show while its walls do not.
    return eye_height <= height || bounds.empty() || heights.hides(bounds, height);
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
    : map_{map}, field_{std::make_shared<HeightField>(map.plan(), options.depth)}, options_{options} {
    const std::vector<Footprint>& footprints = map.plan().footprints;
    std::vector<double> heights;
    for (const Footprint& footprint : footprints) {
        if (footprint.blocks) heights.push_back(footprint.height);
    }
    std::ranges::sort(heights);
    if (!heights.empty()) median_height_ = heights[heights.size() / 2];
    for (std::uint32_t object = 0; object < footprints.size(); ++object) {
        if (footprints[object].height > median_height_) taller_.push_back(object);
    }
}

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

    HiddenHeights heights{*field_, cell, options_.detail_angle};
    Fusion fusion{plan, {{cell.min, 0}, {cell.max, eye_height}}, heights};
    VisibleSet visible;
    // A ray between two points that are no higher than a wall cannot pass over it, just as in 2D.
    const bool line_space_applies = eye_height < median_height_;
    if (line_space_applies ? fusion.run(options_.node_budget) : fusion.run()) {
        // Section 4.5: down the hierarchy of bounding boxes.
        plan.object_tree.search([&](const DoubleBox& box) { return !hides_bounds(heights, box); },
                                [&](std::uint32_t object) { visible.push_back(object); });
    } else {
        visible = seen_past_walls(plan, *in_grid, median_height_);
        // Only fusion can hide the taller objects.
        if (taller_.size() > visible.size() / 8) fusion.run();
        visible.insert(visible.end(), taller_.begin(), taller_.end());
    }
    std::erase_if(visible,
                  [&](std::uint32_t object) { return hides_object(plan, heights, object, eye_height); });

    VisibleSet indoors;
    for (const std::uint32_t object : plan.objects_meeting(cell)) {
        visible.push_back(object);
        const Footprint& footprint = plan.footprints[object];
        if (footprint.blocks && !footprint.polygons.empty()) add_seen_from_inside(plan, object, indoors);
    }
    make_set(indoors);
    if (indoors.size() > most_indoors && line_space_applies) {
        const VisibleSet seen = seen_past_walls(plan, *in_grid, median_height_);
        std::erase_if(indoors, [&](std::uint32_t object) {
            return plan.footprints[object].height <= median_height_ &&
                   !std::ranges::binary_search(seen, object);
        });
    }
    visible.insert(visible.end(), indoors.begin(), indoors.end());
    make_set(visible);
    return visible;
}

}  // namespace lamplight::visibility
