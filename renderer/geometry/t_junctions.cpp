#include "geometry/t_junctions.hpp"

#include <algorithm>

#include <tbb/parallel_for.h>
#include <tbb/parallel_sort.h>

namespace lamplight {
namespace {

/// Of each coordinate. It is an eighth of a ray's offset, so no ray that leaves the triangle meets its
/// pieces.
constexpr float rounding = 0x1p-23F;

using Position = std::array<float, 3>;

Position position_of(const vec3& p) {
    return {p.x, p.y, p.z};
}

/// A kd-tree that is no more than the order of its points.
void sort_as_tree(std::span<Position> points, int axis) {
    if (points.size() < 2) return;
    const std::size_t half = points.size() / 2;
    std::ranges::nth_element(points, points.begin() + static_cast<std::ptrdiff_t>(half), {},
                             [&](const Position& p) { return p[axis]; });
    sort_as_tree(points.first(half), (axis + 1) % 3);
    sort_as_tree(points.subspan(half + 1), (axis + 1) % 3);
}

struct EdgeSearch {
    dvec3 from{0};
    dvec3 to{0};
    dvec3 tolerance = glm::max(glm::abs(from), glm::abs(to)) * double{rounding};
    std::vector<std::pair<double, Position>> found;  ///< With how far along the edge each is.

    void search(std::span<const Position> points, int axis) {
        if (points.empty()) return;
        const std::size_t half = points.size() / 2;
        const dvec3 p{points[half][0], points[half][1], points[half][2]};
        const double t = glm::dot(p - from, to - from) / glm::dot(to - from, to - from);
        if (t > 1e-4 && t < 1 - 1e-4 &&
            glm::all(glm::lessThanEqual(glm::abs(from + t * (to - from) - p), tolerance)))
            found.emplace_back(t, points[half]);
        if (std::min(from[axis], to[axis]) - tolerance[axis] <= p[axis])
            search(points.first(half), (axis + 1) % 3);
        if (std::max(from[axis], to[axis]) + tolerance[axis] >= p[axis])
            search(points.subspan(half + 1), (axis + 1) % 3);
    }
};

/// The half-edges, numbered `3 * triangle + corner`, that no other triangle shares.
std::vector<std::uint32_t> open_edges(std::span<const ShadowProxy> triangles) {
    std::vector<std::pair<std::pair<Position, Position>, std::uint32_t>> edges;
    for (std::uint32_t edge = 0; edge < 3 * triangles.size(); ++edge) {
        const Corners& c = triangles[edge / 3].corners;
        edges.emplace_back(std::minmax({position_of(c[edge % 3]), position_of(c[(edge + 1) % 3])}), edge);
    }
    tbb::parallel_sort(edges);
    std::vector<std::uint32_t> open;
    for (std::size_t i = 0; i < edges.size(); ++i) {
        if ((i == 0 || edges[i - 1].first != edges[i].first) &&
            (i + 1 == edges.size() || edges[i + 1].first != edges[i].first))
            open.push_back(edges[i].second);
    }
    std::ranges::sort(open);
    return open;
}

/// Splits whichever piece has the edge from `from` to `to`.
void insert(std::vector<ShadowProxy>& pieces, const vec3& from, const vec3& point, const vec3& to) {
    for (ShadowProxy& piece : pieces) {
        for (int i = 0; i < 3; ++i) {
            if (piece.corners[i] != from || piece.corners[(i + 1) % 3] != to) continue;
            ShadowProxy rest = piece;
            piece.corners[(i + 1) % 3] = rest.corners[i] = point;
            return pieces.push_back(rest);
        }
    }
}

}  // namespace

std::vector<ShadowProxy> split_at_t_junctions(std::span<const ShadowProxy> triangles) {
    constexpr std::size_t most_on_an_edge = 64;
    const std::vector<std::uint32_t> edges = open_edges(triangles);
    std::vector<Position> points;
    for (const std::uint32_t edge : edges) {
        for (const std::uint32_t corner : {edge, edge + 1})
            points.push_back(position_of(triangles[edge / 3].corners[corner % 3]));
    }
    std::ranges::sort(points);
    points.erase(std::unique(points.begin(), points.end()), points.end());
    sort_as_tree(points, 0);

    std::vector<EdgeSearch> searches(edges.size());
    tbb::parallel_for(std::size_t{0}, edges.size(), [&](std::size_t i) {
        const Corners& corners = triangles[edges[i] / 3].corners;
        searches[i] = {corners[edges[i] % 3], corners[(edges[i] + 1) % 3]};
        searches[i].search(points, 0);
    });

    std::vector<ShadowProxy> result;
    for (auto edge = edges.begin(); edge != edges.end();) {
        const std::uint32_t triangle = *edge / 3;
        std::vector pieces{triangles[triangle]};
        for (; edge != edges.end() && *edge / 3 == triangle; ++edge) {
            EdgeSearch& along = searches[edge - edges.begin()];
            vec3 from = along.from;
            if (along.found.size() > most_on_an_edge) continue;
            std::ranges::sort(along.found);
            for (const auto& [t, key] : along.found) {
                const vec3 point{key[0], key[1], key[2]};
                insert(pieces, from, point, along.to);
                from = point;
            }
        }
        if (pieces.size() > 1) result.insert(result.end(), pieces.begin(), pieces.end());
    }
    return result;
}

}  // namespace lamplight
