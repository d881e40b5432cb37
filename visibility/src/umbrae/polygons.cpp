#include "umbrae/polygons.hpp"

#include <cmath>
#include <numeric>
#include <utility>

#include "check/assert.hpp"

namespace lamplight::visibility {
namespace {

/// Normals, and the directions of edges, that differ by less than this sine count as equal. It decides
/// only what is merged; `Polygon::slack` pays for the difference.
constexpr double straight = 1e-4;

/// Hertel and Mehlhorn: removes each edge between coplanar polygons whose union is still convex.
class Merger {
public:
    Merger(std::span<const Face> faces, const Topology& topology)
        : faces_{faces},
          ring_{topology.ring},
          vertex_{topology.vertex},
          sets_{faces.size()},
          normal_(faces.size(), glm::dvec3{0}),
          corner_count_(faces.size(), 3),
          next_(ring_.size()),
          previous_(ring_.size()) {
        for (std::uint32_t edge = 0; edge < next_.size(); ++edge) link(edge, Topology::next(edge));
        for (std::size_t face = 0; face < faces.size(); ++face) {
            const glm::dvec3 normal = area_normal(faces[face].corners);
            if (topology.usable[face] && normal != glm::dvec3{0}) normal_[face] = glm::normalize(normal);
        }
    }

    void merge_all() {
        std::vector<std::pair<float, std::uint32_t>> edges;
        for (std::uint32_t edge = 0; edge < ring_.size(); ++edge) {
            if (edge < twin(edge) && twin(edge) != none && are_coplanar(edge / 3, twin(edge) / 3)) {
                edges.emplace_back(-glm::distance(start(edge), start(next_[edge])), edge);
            }
        }
        // Longest first, so that diagonals go before the sides of their quads.
        std::ranges::sort(edges);
        while (std::erase_if(edges, [&](const auto& edge) { return remove(edge.second); }) > 0) {
        }
    }

    /// The face that stands for the polygon of `face`, or `none`.
    std::uint32_t root_of(std::uint32_t face) {
        return normal_[face] == glm::dvec3{0} ? none : sets_.find(face);
    }
    bool is_on_outline(std::uint32_t edge) const { return next_[edge] != none; }

    /// The polygon that `first` runs around. `side_edges` gets each side's half-edge, if it has just one.
    Polygon outline(std::uint32_t first, std::vector<std::uint32_t>& side_edges) {
        Polygon polygon;
        polygon.normal = normal_[sets_.find(first / 3)];
        std::vector<std::uint32_t> loop{first};
        while (next_[loop.back()] != first) loop.push_back(next_[loop.back()]);

        // Straight runs become one side only when they must, since such a side joins no neighbour.
        std::vector<std::size_t> corners(loop.size());
        std::iota(corners.begin(), corners.end(), 0);
        while (corners.size() > Polygon::max_sides) {
            const double least = std::abs(turn(loop, *std::ranges::min_element(corners, {}, [&](auto i) {
                                                   return std::abs(turn(loop, i));
                                               })));
            std::size_t spare = corners.size() - Polygon::max_sides;
            std::erase_if(corners, [&](auto i) {
                return spare > 0 && std::abs(turn(loop, i)) <= std::max(least, straight) && spare-- > 0;
            });
        }

        side_edges.clear();
        for (std::size_t side = 0; side < corners.size(); ++side) {
            const std::size_t from = corners[side];
            const std::size_t to = corners[(side + 1) % corners.size()];
            const glm::dvec3 a = start(loop[from]);
            const glm::dvec3 along = glm::normalize(start(loop[to]) - a);
            for (std::size_t i = (from + 1) % loop.size(); i != to; i = (i + 1) % loop.size()) {
                polygon.slack = std::max(polygon.slack, glm::length(glm::cross(start(loop[i]) - a, along)));
            }
            polygon.corners[polygon.sides++] = a;
            side_edges.push_back((from + 1) % loop.size() == to ? loop[from] : none);
        }
        return polygon;
    }

private:
    glm::dvec3 start(std::uint32_t edge) const { return faces_[edge / 3].corners[edge % 3]; }
    glm::dvec3 direction(std::uint32_t edge) const {
        return glm::normalize(start(Topology::next(edge)) - start(edge));
    }
    void link(std::uint32_t from, std::uint32_t to) {
        next_[from] = to;
        previous_[to] = from;
    }
    /// The one other half-edge on the same edge, if it runs the other way.
    std::uint32_t twin(std::uint32_t edge) const {
        const std::uint32_t other = ring_[edge];
        return ring_[other] == edge && vertex_[other] != vertex_[edge] ? other : none;
    }
    bool are_coplanar(std::uint32_t a, std::uint32_t b) const {
        return glm::dot(normal_[a], normal_[b]) > 1 - straight * straight / 2;
    }
    /// The sine of the left turn from one edge to another; a turn right round counts as sharp.
    double turn(std::uint32_t from, std::uint32_t to) const {
        const glm::dvec3 a = direction(from);
        const glm::dvec3 b = direction(to);
        const double sine = glm::dot(glm::cross(a, b), normal_[from / 3]);
        return glm::dot(a, b) < 0 ? std::copysign(1.0, sine) : sine;
    }
    double turn(const std::vector<std::uint32_t>& loop, std::size_t i) const {
        return turn(previous_[loop[i]], loop[i]);
    }

    /// Merges across `edge`, and across the rest of the straight run that the two polygons share.
    bool remove(std::uint32_t edge) {
        if (!is_on_outline(edge)) return true;
        const std::uint32_t a = sets_.find(edge / 3);
        const std::uint32_t b = sets_.find(twin(edge) / 3);
        if (a == b || !are_coplanar(a, b)) return false;

        std::uint32_t first = edge;
        std::uint32_t last = edge;
        while (previous_[first] != last && twin(previous_[first]) == next_[twin(first)])
            first = previous_[first];
        while (next_[last] != first && twin(next_[last]) == previous_[twin(last)]) last = next_[last];
        if (next_[last] == first || next_[twin(first)] == twin(last)) return false;

        const std::array<std::pair<std::uint32_t, std::uint32_t>, 2> joints{
            {{previous_[first], next_[twin(first)]}, {previous_[twin(last)], next_[last]}}};
        int corners = corner_count_[a] + corner_count_[b] - 4;
        for (const auto& [from, to] : joints) {
            if (turn(from, to) < -straight) return false;
            corners += static_cast<int>(turn(from, to) > straight);
        }
        if (corners > Polygon::max_sides) return false;

        for (std::uint32_t gone = first; gone != joints[1].second;) {
            next_[twin(gone)] = none;
            gone = std::exchange(next_[gone], none);
        }
        for (const auto& [from, to] : joints) link(from, to);
        sets_.join(a, b);
        corner_count_[a] = corners;
        return true;
    }

    std::span<const Face> faces_;
    std::span<const std::uint32_t> ring_;
    std::span<const std::uint32_t> vertex_;
    DisjointSets sets_;
    std::vector<glm::dvec3> normal_;
    std::vector<int> corner_count_;
    std::vector<std::uint32_t> next_;  ///< Around the outline; `none` for a removed half-edge.
    std::vector<std::uint32_t> previous_;
};

}  // namespace

Polygons::Polygons(std::span<const Face> faces, const Topology& topology) : of_face(faces.size(), none) {
    Merger merger{faces, topology};
    merger.merge_all();

    std::size_t count = 0;
    for (std::uint32_t face = 0; face < faces.size(); ++face) count += merger.root_of(face) == face ? 1 : 0;
    polygons.reserve(count);
    std::vector<std::uint32_t> side_of_edge(topology.ring.size(), none);
    std::vector<std::uint32_t> side_edges;
    for (std::uint32_t edge = 0; edge < topology.ring.size(); ++edge) {
        const std::uint32_t root = merger.root_of(edge / 3);
        if (root == none || of_face[root] != none || !merger.is_on_outline(edge)) continue;
        of_face[root] = polygons.size();
        Polygon& polygon = polygons.emplace_back(merger.outline(edge, side_edges));
        for (int side = 0; side < polygon.sides; ++side) {
            polygon.ring[side] = 8 * of_face[root] + side;
            if (side_edges[side] != none) side_of_edge[side_edges[side]] = polygon.ring[side];
        }
    }

    for (std::uint32_t edge = 0; edge < topology.ring.size(); ++edge) {
        if (side_of_edge[edge] == none) continue;
        std::uint32_t other = topology.ring[edge];
        while (side_of_edge[other] == none) other = topology.ring[other];
        polygons[side_of_edge[edge] / 8].ring[side_of_edge[edge] % 8] = side_of_edge[other];
    }

    for (std::uint32_t face = 0; face < faces.size(); ++face) {
        const std::uint32_t root = merger.root_of(face);
        if (root == none) continue;
        Polygon& polygon = polygons[of_face[face] = of_face[root]];
        polygon.area += static_cast<float>(glm::length(area_normal(faces[face].corners)) / 2);
        for (const glm::vec3& corner : faces[face].corners) {
            const double height =
                glm::dot(polygon.normal, glm::dvec3{corner} - glm::dvec3{polygon.corners[0]});
            polygon.slack = std::max(polygon.slack, std::abs(height));
            polygon.bounds.extend(corner);
        }
    }
    for (Polygon& polygon : polygons) {
        polygon.slack += rounding_margin * magnitude(polygon.bounds);
        LAMPLIGHT_ASSERT(polygon.sides >= 3 && polygon.sides <= Polygon::max_sides && polygon.slack >= 0);
        polygon.width = polygon.area / glm::length(polygon.bounds.size());
    }
}

}  // namespace lamplight::visibility
