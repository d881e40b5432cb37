#include "part.hpp"

#include <glm/ext/matrix_transform.hpp>

#include "import/polygon.hpp"
#include "scene/shapes.hpp"

namespace lamplight::scenes {
namespace {

/// A closed solid through rings of `sides` points each, which run counter-clockwise seen from the last ring.
Primitive loft(const std::vector<dvec3>& points, std::uint32_t sides) {
    Primitive solid{.positions = {points.begin(), points.end()}};
    const auto last = static_cast<std::uint32_t>(points.size()) - sides;
    const auto add = [&](std::uint32_t a, std::uint32_t b, std::uint32_t c) {
        // A ring may shrink to a point.
        if (points[a] != points[b] && points[b] != points[c]) solid.triangles.emplace_back(a, b, c);
    };
    for (std::uint32_t i = 0; i < last; ++i) {
        const std::uint32_t next = i - i % sides + (i + 1) % sides;
        add(i, next, next + sides);
        add(i, next + sides, i + sides);
    }
    std::vector<glm::uvec3> cap;
    triangulate(std::span{points}.first(sides), cap);
    for (const glm::uvec3& t : cap) add(t.z, t.y, t.x);
    triangulate(std::span{points}.last(sides), cap);
    for (const glm::uvec3& t : cap) add(last + t.x, last + t.y, last + t.z);
    return solid;
}

/// Starts half a step round, so that four sides make a square on the axes.
void add_ring(std::vector<dvec3>& points, const dvec3& center, const dvec3& u, const dvec3& v, int sides) {
    for (int i = 0; i < sides; ++i) {
        const double angle = (2 * i + 1) * std::numbers::pi / sides;
        points.push_back(center + std::cos(angle) * u + std::sin(angle) * v);
    }
}

}  // namespace

dmat4 at(const dvec3& position, double degrees) {
    dmat4 matrix = glm::rotate(dmat4{1}, glm::radians(degrees), {0, 1, 0});
    if (std::fmod(degrees, 90) == 0) {
        for (int column = 0; column < 3; ++column) matrix[column] = glm::round(matrix[column]);
    }
    matrix[3] = {position, 1};
    return matrix;
}

void Part::box(const vec3& min, const vec3& max, int material) {
    add(make_box({min, max}), material);
}

void Part::prism(const std::vector<vec2>& outline, float back, float front, int material) {
    std::vector<dvec3> points;
    for (const float z : {back, front}) {
        for (const vec2& point : outline) points.emplace_back(point, z);
    }
    add(loft(points, outline.size()), material);
}

void Part::lathe(const vec3& foot, const std::vector<vec2>& summary, int sides, int material) {
    std::vector<dvec3> points;
    for (const vec2& ring : summary)
        add_ring(points, foot + vec3{0, ring.y, 0}, {0, 0, ring.x}, {ring.x, 0, 0}, sides);
    add(loft(points, sides), material);
}

void Part::ball(const vec3& center, const vec3& radii, int rings, int material) {
    Primitive sphere = make_sphere(rings);
    sphere.normals.clear();
    add(sphere, material, glm::scale(at(center), dvec3{radii}));
}

void Part::rod(const vec3& from, const vec3& to, float radius, int material) {
    constexpr int sides = 4;
    const dvec3 axis = glm::normalize(to - from);
    const dvec3 u =
        glm::normalize(glm::cross(axis, std::abs(axis.y) < 0.9 ? dvec3{0, 1, 0} : dvec3{1, 0, 0})) *
        double{radius};
    std::vector<dvec3> points;
    for (const vec3& end : {from, to}) add_ring(points, end, u, glm::cross(axis, u), sides);
    add(loft(points, sides), material);
}

void Part::add(const Primitive& shape, int material, const dmat4& transform) {
    Primitive& whole = primitives_[material];
    whole.material = material;
    whole.uv_sets.resize(1);
    const auto first = static_cast<std::uint32_t>(whole.positions.size());
    for (std::size_t i = 0; i < shape.positions.size(); ++i) {
        whole.positions.emplace_back(transform * dvec4{shape.positions[i], 1});
        whole.uv_sets[0].push_back(shape.uv_sets.empty() ? vec2{0} : shape.uv_sets[0][i]);
    }
    for (const glm::uvec3& triangle : shape.triangles) whole.triangles.push_back(triangle + first);
}

void Part::add(const Part& part, const dmat4& transform) {
    for (const auto& [material, primitive] : part.primitives_) add(primitive, material, transform);
}

Mesh Part::mesh() const {
    Mesh mesh;
    for (const auto& entry : primitives_) mesh.primitives.push_back(entry.second);
    return mesh;
}

}  // namespace lamplight::scenes
