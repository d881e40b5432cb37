#include "octree/solid.hpp"

#include <cmath>

namespace lamplight::visibility {
namespace {

/// An edge function smaller than this, relative to its terms, may have the wrong sign in doubles.
constexpr double uncertain_sign = 1e-13;
/// Bounds the memory of meshes whose long triangles cross many columns.
constexpr int max_columns_a_side = 64;

/// Drops faces with a free edge until none is left: a fin or a sign does not open the solid it hangs on.
std::vector<bool> peel(const Topology& topology) {
    std::vector<bool> kept = topology.usable;
    std::vector<std::uint32_t> free_edges;
    for (std::uint32_t edge = 0; edge < topology.ring.size(); ++edge) {
        if (topology.ring[edge] == edge) free_edges.push_back(edge);
    }
    while (!free_edges.empty()) {
        const std::uint32_t face = free_edges.back() / 3;
        free_edges.pop_back();
        if (!kept[face]) continue;
        kept[face] = false;
        for (std::uint32_t edge = 3 * face; edge < 3 * face + 3; ++edge) {
            int left = 0;
            std::uint32_t last = 0;
            for (auto other = topology.ring[edge]; other != edge && left < 2; other = topology.ring[other]) {
                if (!kept[other / 3]) continue;
                ++left;
                last = other;
            }
            if (left == 1) free_edges.push_back(last);
        }
    }
    return kept;
}

/// The solid of each face, numbered from 0 in order of appearance.
std::vector<std::uint32_t> number_solids(const Topology& topology) {
    const std::vector<bool> kept = peel(topology);
    DisjointSets meshes{kept.size()};
    std::vector<std::uint32_t> odd_faces;
    std::vector<bool> seen(topology.ring.size());
    for (std::uint32_t edge = 0; edge < topology.ring.size(); ++edge) {
        if (seen[edge] || !kept[edge / 3]) continue;
        bool odd = false;
        for (auto other = edge; !seen[other]; other = topology.ring[other]) {
            seen[other] = true;
            if (!kept[other / 3]) continue;
            meshes.join(edge / 3, other / 3);
            odd = !odd;
        }
        if (odd) odd_faces.push_back(edge / 3);
    }
    std::vector<bool> open(kept.size());
    for (const std::uint32_t face : odd_faces) open[meshes.find(face)] = true;

    std::vector<std::uint32_t> solid(kept.size(), none);
    std::uint32_t count = 0;
    for (std::uint32_t face = 0; face < kept.size(); ++face) {
        const std::uint32_t root = meshes.find(face);
        if (!kept[face] || open[root]) continue;
        if (solid[root] == none) solid[root] = count++;
        solid[face] = solid[root];
    }
    return solid;
}

/// Whether the ray straight up from `point` crosses `triangle`; empty when unsure.
std::optional<bool> crosses_above(const Triangle& triangle, const glm::dvec3& point) {
    int positive = 0;
    int negative = 0;
    double height = 0;
    for (int i = 0; i < 3; ++i) {
        const glm::dvec3 a = glm::dvec3{triangle[(i + 1) % 3]} - point;
        const glm::dvec3 b = glm::dvec3{triangle[(i + 2) % 3]} - point;
        const double weight = a.x * b.z - a.z * b.x;
        const double doubt = uncertain_sign * (std::abs(a.x * b.z) + std::abs(a.z * b.x));
        positive += static_cast<int>(weight > doubt);
        negative += static_cast<int>(weight < -doubt);
        height += weight * (triangle[i].y - point.y);
    }
    if (positive > 0 && negative > 0) return false;
    if (positive + negative < 3 || height == 0) return std::nullopt;
    return (height > 0) == (positive > 0);
}

}  // namespace

template <typename Visit>
void Solid::for_each_column(const Box& box, Visit visit) const {
    const glm::ivec2 low = column_of(box.min);
    const glm::ivec2 high = column_of(box.max);
    for (int y = low.y; y <= high.y; ++y) {
        for (int x = low.x; x <= high.x; ++x) visit(y * side_ + x);
    }
}

Solid::Solid(std::vector<Triangle> triangles)
    : triangles_{std::move(triangles)},
      side_{std::clamp(static_cast<int>(std::sqrt(triangles_.size()) / 3), 1, max_columns_a_side)},
      columns_(static_cast<std::size_t>(side_) * side_) {
    for (const Triangle& triangle : triangles_) bounds_.extend(bounds_of(triangle));
    for (std::uint32_t i = 0; i < triangles_.size(); ++i) {
        for_each_column(bounds_of(triangles_[i]), [&](int column) { columns_[column].push_back(i); });
    }
}

glm::ivec2 Solid::column_of(const glm::dvec3& point) const {
    const auto along = [&](int axis) {
        const double size = bounds_.size()[axis];
        const double column = size > 0 ? (point[axis] - bounds_.min[axis]) / size * side_ : 0;
        return static_cast<int>(std::clamp(column, 0.0, side_ - 1.0));
    };
    return {along(0), along(2)};
}

std::optional<bool> Solid::contains(const glm::dvec3& point) const {
    if (!DoubleBox{bounds_.min, bounds_.max}.contains(point)) return false;
    const glm::ivec2 column = column_of(point);
    bool inside = false;
    for (const std::uint32_t i : columns_[column.y * side_ + column.x]) {
        const auto crosses = crosses_above(triangles_[i], point);
        if (!crosses) return std::nullopt;
        inside ^= *crosses;
    }
    return inside;
}

bool Solid::is_apart_from(const Box& box) const {
    if (!bounds_.overlaps(box)) return true;
    const DoubleBox region{box.min, box.max};
    bool touches = false;
    for_each_column(box, [&](int column) {
        touches = touches || std::ranges::any_of(columns_[column], [&](std::uint32_t i) {
                      return !clipped_bounds(triangles_[i], region).empty();
                  });
    });
    // Not the centre: lamps often hang right under the diagonal of a ceiling.
    return !touches && contains(region.min + region.size() * glm::dvec3{0.4142, 0.5, 0.7320}) == false;
}

Solids::Solids(std::span<const Face> faces, const Topology& topology) : of_face{number_solids(topology)} {
    std::vector<std::vector<Triangle>> meshes;
    for (std::size_t face = 0; face < faces.size(); ++face) {
        if (of_face[face] == none) continue;
        if (of_face[face] == meshes.size()) meshes.emplace_back();
        meshes[of_face[face]].push_back(faces[face].corners);
    }
    for (auto& mesh : meshes) solids.emplace_back(std::move(mesh));
}

std::vector<bool> find_solid_faces(std::span<const Face> faces) {
    std::vector<bool> result;
    for (const std::uint32_t solid : number_solids(Topology{faces})) result.push_back(solid != none);
    return result;
}

}  // namespace lamplight::visibility
