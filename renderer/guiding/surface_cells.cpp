#include "guiding/surface_cells.hpp"

#include <algorithm>
#include <utility>

namespace lamplight {
namespace {

struct Builder {
    std::vector<SurfaceCells::Node>& nodes;
    std::size_t most_a_cell;
    std::size_t most_a_region;
    SurfaceCells::Layout layout;

    /// At the mean, which unlike the median falls between two parallel walls and not into one.
    static SurfaceCells::Node widest_split(std::span<const SurfacePoint> points) {
        dvec3 sum{0};
        for (const SurfacePoint& point : points) sum += point.origin;
        const vec3 center = sum / static_cast<double>(points.size());
        vec3 extent{0};
        for (const SurfacePoint& point : points) extent += glm::abs(point.origin - center);
        const int axis = extent.x == max_component(extent) ? 0 : (extent.y >= extent.z ? 1 : 2);
        return {center[axis], static_cast<std::uint32_t>(axis) & 3};
    }

    void add(std::uint32_t node, std::span<SurfacePoint> points, bool in_region) {
        std::size_t below = 0;
        if (points.size() > most_a_cell) {
            const SurfaceCells::Node split = nodes[node] = widest_split(points);
            below = std::partition(points.begin(), points.end(),
                                   [&](const SurfacePoint& point) {
                                       return !(point.origin[split.axis] > split.split);
                                   }) -
                    points.begin();
        }
        const bool is_leaf = below == 0 || below == points.size();
        const bool is_region = !in_region && (is_leaf || points.size() <= most_a_region);
        if (is_leaf) {
            nodes[node] = {.index = static_cast<std::uint32_t>(layout.cells.size() - 1)};
            layout.cells.push_back(layout.cells.back() + points.size());
        } else {
            const std::uint32_t children = nodes[node].index = nodes.size();
            nodes.resize(children + 2);
            add(children, points.first(below), in_region || is_region);
            add(children + 1, points.subspan(below), in_region || is_region);
        }
        if (is_region) layout.regions.push_back(layout.cells.size() - 1);
    }
};

}  // namespace

bool SurfaceCells::is_sound(std::size_t cells) const {
    for (std::size_t i = 0; i < nodes.size(); ++i) {
        const std::size_t index = nodes[i].index;
        if (nodes[i].axis == leaf ? index >= cells : index <= i || index + 1 >= nodes.size()) return false;
    }
    return nodes.size() >= roots;
}

void SurfaceCells::find(std::span<const vec3> points, std::span<std::uint32_t> roots_to_cells) const {
    constexpr std::size_t abreast = 16;
    for (std::size_t first = 0; first < points.size(); first += abreast) {
        const std::span<std::uint32_t> places =
            roots_to_cells.subspan(first, std::min(points.size() - first, abreast));
        for (std::uint32_t any_inner = 1; std::exchange(any_inner, 0) != 0;) {
            for (std::size_t i = 0; i < places.size(); ++i) {
                const Node node = nodes[places[i]];
                // All ones until it is a leaf. A branch here would be mispredicted.
                const std::uint32_t inner = -static_cast<std::uint32_t>(node.axis != leaf);
                const float coordinate = (&points[first + i].x)[node.axis & inner];
                places[i] = ((node.index + static_cast<std::uint32_t>(coordinate > node.split)) & inner) |
                            (places[i] & ~inner);
                any_inner |= inner;
            }
        }
        for (std::uint32_t& place : places) place = nodes[place].index;
    }
}

SurfaceCells::Layout SurfaceCells::build(std::span<SurfacePoint> points, std::size_t most_a_cell,
                                         std::size_t most_a_region) {
    nodes.assign(roots, {});
    Builder builder{nodes, most_a_cell, most_a_region};
    for (std::uint32_t root = 0; root < roots; ++root) {
        const std::size_t count =
            std::partition(points.begin(), points.end(),
                           [&](const SurfacePoint& point) { return root_of(point.normal) == root; }) -
            points.begin();
        builder.add(root, points.first(count), false);
        points = points.subspan(count);
    }
    return std::move(builder.layout);
}

}  // namespace lamplight
