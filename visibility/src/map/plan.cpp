#include "map/plan.hpp"

#include <numeric>
#include <stdexcept>

namespace lamplight::visibility {
namespace {

/// Rounding can take a corner this far from the edge that it lay on.
constexpr double touching = 1.5 * Plan::quantum;
/// The exact predicates have room for 2^50 quanta.
constexpr double farthest = 0x1p49 * Plan::quantum;

template <typename Visit>
void for_each_point(std::vector<Footprint>& footprints, const Visit& visit) {
    for (Footprint& footprint : footprints) {
        for (Rings& polygon : footprint.polygons) {
            for (Polyline& ring : polygon) std::ranges::for_each(ring, visit);
        }
        for (Polyline& line : footprint.lines) std::ranges::for_each(line, visit);
    }
}

std::vector<Wall> edges_of(std::span<const Footprint> footprints) {
    std::vector<Wall> edges;
    for (std::uint32_t object = 0; object < footprints.size(); ++object) {
        const auto add = [&](const Segment& edge, std::uint32_t polygon) {
            if (edge.a != edge.b) edges.push_back({edge, edge, object, polygon});
        };
        const Footprint& footprint = footprints[object];
        for (std::uint32_t polygon = 0; polygon < footprint.polygons.size(); ++polygon) {
            for (const Polyline& ring : footprint.polygons[polygon]) {
                for (std::size_t i = 0; i < ring.size(); ++i)
                    add({ring[i], ring[(i + 1) % ring.size()]}, polygon);
            }
        }
        for (const Polyline& line : footprint.lines) {
            for (std::size_t i = 1; i < line.size(); ++i) add({line[i - 1], line[i]}, Wall::no_polygon);
        }
    }
    return edges;
}

std::vector<DoubleBox> bounds_of(std::span<const Wall> walls, std::span<const Footprint> footprints) {
    std::vector<DoubleBox> boxes;
    for (const Wall& wall : walls) {
        const Rect rect = wall.bounds();
        boxes.push_back({{rect.min, 0}, {rect.max, footprints[wall.object].height}});
    }
    return boxes;
}

/// Routes each edge through the corners that touch it, so that rounding opens no crack at a T-junction.
std::vector<Wall> join_at_corners(std::span<const Wall> edges, const Hierarchy& tree) {
    std::vector<Wall> walls;
    Polyline stops;
    for (Wall wall : edges) {
        const Segment edge = wall.edge;
        const glm::dvec2 along = edge.b - edge.a;
        const auto progress = [&](const glm::dvec2& point) { return glm::dot(point - edge.a, along); };
        stops = {edge.b};
        tree.search([&](const DoubleBox& box) { return edge.meets(ground_of(box).grown(touching)); },
                    [&](std::uint32_t other) {
                        for (const glm::dvec2& corner : {edges[other].a, edges[other].b}) {
                            if (progress(corner) > 0 && progress(corner) < progress(edge.b) &&
                                std::abs(cross(along, corner - edge.a)) <= touching * glm::length(along)) {
                                stops.push_back(corner);
                            }
                        }
                    });
        std::ranges::sort(stops, {}, progress);
        for (const glm::dvec2& stop : stops) {
            wall.b = stop;
            if (wall.a != wall.b) walls.push_back(wall);
            wall.a = stop;
        }
    }
    return walls;
}

bool is_finite(const glm::dvec2& point) {
    return std::isfinite(point.x) && std::isfinite(point.y);
}

}  // namespace

bool encloses(const Rings& polygon, const glm::dvec2& point) {
    bool inside = false;
    for (const Polyline& ring : polygon) {
        if (ring.empty()) continue;
        glm::dvec2 a = ring.back() - point;
        for (const glm::dvec2& corner : ring) {
            const glm::dvec2 b = corner - point;
            if ((a.y > 0) != (b.y > 0) && (cross(a, b) > 0) == (b.y > 0)) inside = !inside;
            a = b;
        }
    }
    return inside;
}

Plan::Plan(std::span<const Footprint> input) : footprints{input.begin(), input.end()} {
    for (const Footprint& footprint : footprints) {
        if (!std::isfinite(footprint.height) || footprint.height < 0) {
            throw std::invalid_argument{"a footprint's height must be finite and not negative"};
        }
    }
    Rect bounds;
    for_each_point(footprints, [&](const glm::dvec2& point) {
        bounds.extend(point);
        if (!is_finite(point) || !is_finite(bounds.size())) {
            throw std::invalid_argument{"a footprint's coordinates must be finite"};
        }
    });
    if (const double extent = std::max(bounds.size().x, bounds.size().y); extent > 0) {
        // A power of two keeps round coordinates exact. The border keeps walls off the root's sides.
        step = std::ldexp(1.0, std::ilogb(extent * 1.01) + 1) / resolution;
        origin = (glm::floor(bounds.min / step) - 16.0) * step;
    }
    for_each_point(footprints, [&](glm::dvec2& point) { point = to_grid(point); });

    const std::vector<Wall> edges = edges_of(footprints);
    walls = join_at_corners(edges, Hierarchy{bounds_of(edges, footprints)});

    const std::vector<DoubleBox> wall_bounds = bounds_of(walls, footprints);
    std::vector<DoubleBox> object_bounds(footprints.size());
    first_wall.resize(footprints.size() + 1);
    for (std::size_t wall = 0; wall < walls.size(); ++wall) {
        object_bounds[walls[wall].object].extend(wall_bounds[wall]);
        ++first_wall[walls[wall].object + 1];
    }
    std::partial_sum(first_wall.begin(), first_wall.end(), first_wall.begin());
    wall_tree = Hierarchy{wall_bounds};
    object_tree = Hierarchy{object_bounds};
    holds_line.resize(wall_tree.size());
    for (auto index = static_cast<std::uint32_t>(wall_tree.size()); index-- > 0;) {
        const Hierarchy::Node& node = wall_tree[index];
        holds_line[index] = node.is_leaf() ? walls[node.item].polygon == Wall::no_polygon
                                           : holds_line[node.children] || holds_line[node.children + 1];
    }
}

glm::dvec2 Plan::to_grid(const glm::dvec2& point) const {
    return glm::round((point - origin) / (step * quantum)) * quantum;
}

std::optional<Rect> Plan::to_grid(const Rect& viewcell) const {
    if (viewcell.empty() || !is_finite(viewcell.min) || !is_finite(viewcell.max)) {
        throw std::invalid_argument{"a viewcell must be finite, with its minimum at or below its maximum"};
    }
    const Rect cell{to_grid(viewcell.min), to_grid(viewcell.max)};
    if (!Rect{glm::dvec2{-farthest}, glm::dvec2{farthest}}.contains(cell)) return std::nullopt;
    // Beams need a source of some width.
    return cell.grown(glm::dvec2{glm::equal(cell.min, cell.max)} * quantum);
}

bool Plan::covers(std::uint32_t object, const glm::dvec2& point) const {
    return std::ranges::any_of(footprints[object].polygons,
                               [&](const Rings& polygon) { return encloses(polygon, point); });
}

VisibleSet Plan::objects_meeting(const Rect& rect) const {
    VisibleSet objects;
    object_tree.search(
        [&](const DoubleBox& box) { return ground_of(box).overlaps(rect); },
        [&](std::uint32_t object) {
            if (covers(object, rect.center()) ||
                std::ranges::any_of(walls_of(object), [&](const Wall& wall) { return wall.meets(rect); })) {
                objects.push_back(object);
            }
        });
    make_set(objects);
    return objects;
}

VisibleSet Plan::all_objects() const {
    VisibleSet objects(footprints.size());
    std::iota(objects.begin(), objects.end(), 0);
    return objects;
}

void make_set(std::vector<std::uint32_t>& indices) {
    std::ranges::sort(indices);
    indices.erase(std::unique(indices.begin(), indices.end()), indices.end());
}

Map::Map(std::span<const Footprint> footprints) : plan_{std::make_shared<Plan>(footprints)} {}

}  // namespace lamplight::visibility
