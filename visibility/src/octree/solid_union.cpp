#include "octree/solid_union.hpp"

#include <cmath>

namespace lamplight::visibility {
namespace {

/// Seams and the corners between them need few planes; more means fine detail, not worth the search.
constexpr std::size_t max_planes = 3;
/// Planes nearer than this, relative to the coordinates, are one. It allows for rounding in doubles and
/// is far below a float's ulp, so solids that merely almost touch keep their gap.
constexpr double same_plane = 1e-12;

struct Plane {
    glm::dvec3 normal;
    double offset;

    double height(const glm::dvec3& p) const { return glm::dot(normal, p) - offset; }
};

/// Every point of `cube` where three planes meet, its own six included.
std::vector<glm::dvec3> arrangement_vertices(std::vector<Plane> planes, const DoubleBox& cube, double slack) {
    for (int axis = 0; axis < 3; ++axis) {
        glm::dvec3 normal{0};
        normal[axis] = 1;
        planes.push_back({normal, cube.min[axis]});
        planes.push_back({normal, cube.max[axis]});
    }
    std::vector<glm::dvec3> vertices;
    for (auto a = planes.begin(); a != planes.end(); ++a) {
        for (auto b = a + 1; b != planes.end(); ++b) {
            const glm::dvec3 ab = glm::cross(a->normal, b->normal);
            for (auto c = b + 1; c != planes.end(); ++c) {
                const double volume = glm::dot(ab, c->normal);
                if (volume == 0) continue;
                const glm::dvec3 p = (a->offset * glm::cross(b->normal, c->normal) +
                                      b->offset * glm::cross(c->normal, a->normal) + c->offset * ab) /
                                     volume;
                if (cube.grown(slack).contains(p)) vertices.push_back(p);
            }
        }
    }
    return vertices;
}

/// One point within each convex piece that `planes` cut `cube` into.
std::vector<glm::dvec3> piece_centers(const std::vector<Plane>& planes, const DoubleBox& cube, double slack) {
    const std::vector<glm::dvec3> vertices = arrangement_vertices(planes, cube, slack);
    std::vector<glm::dvec3> centers;
    for (unsigned sides = 0; sides < 1U << planes.size(); ++sides) {
        const auto is_within = [&](const glm::dvec3& p, double depth) {
            for (std::size_t i = 0; i < planes.size(); ++i) {
                if (planes[i].height(p) * ((sides >> i & 1) != 0 ? 1 : -1) < depth) return false;
            }
            return true;
        };
        glm::dvec3 sum{0};
        double count = 0;
        for (const glm::dvec3& vertex : vertices) {
            if (!is_within(vertex, -slack)) continue;
            sum += vertex;
            ++count;
        }
        if (count > 0 && is_within(sum / count, slack)) centers.push_back(sum / count);
    }
    return centers;
}

}  // namespace

SolidSet find_filling_solids(const DoubleBox& cube, std::span<const std::uint32_t> nearby,
                             std::span<const Face> faces, const Solids& solids) {
    const double slack = same_plane * magnitude(cube);
    SolidSet set;
    std::vector<Plane> planes;
    std::size_t solid_faces = 0;
    for (const std::uint32_t face : nearby) solid_faces += static_cast<int>(solids.of_face[face] != none);
    if (solid_faces < 2) return {};

    for (const std::uint32_t face : nearby) {
        const std::uint32_t solid = solids.of_face[face];
        if (solid == none) continue;
        if (std::ranges::find(set, solid) == set.end()) set.push_back(solid);

        const Triangle& triangle = faces[face].corners;
        const glm::dvec3 normal = area_normal(triangle);
        const auto holds_triangle = [&](const Plane& plane) {
            return std::ranges::all_of(triangle, [&](auto p) { return std::abs(plane.height(p)) <= slack; });
        };
        if (normal == glm::dvec3{0} || std::ranges::any_of(planes, holds_triangle)) continue;
        if (planes.size() == max_planes) return {};
        const glm::dvec3 unit = glm::normalize(normal);
        planes.push_back({unit, glm::dot(unit, glm::dvec3{triangle[0]})});
    }

    const auto is_filled = [&](const glm::dvec3& p) {
        return std::ranges::any_of(set,
                                   [&](std::uint32_t i) { return solids.solids[i].contains(p) == true; });
    };
    // Corners first, opposite ones in turn: they settle nearly every voxel cheaply.
    for (const int corner : {7, 0, 1, 6, 2, 5, 3, 4}) {
        if (!is_filled(cube.corner(corner))) return {};
    }
    if (!std::ranges::all_of(piece_centers(planes, cube, slack), is_filled)) return {};
    std::ranges::sort(set);
    return set;
}

}  // namespace lamplight::visibility
