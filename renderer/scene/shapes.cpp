#include "scene/shapes.hpp"

#include <array>

namespace lamplight {

Primitive make_box(const Box& box) {
    // The corners of -X, +X, -Y, +Y, -Z and +Z, counter-clockwise from the bottom left as seen from outside.
    constexpr std::array<std::array<int, 4>, 6> sides{
        {{0, 4, 6, 2}, {5, 1, 3, 7}, {0, 1, 5, 4}, {6, 7, 3, 2}, {1, 0, 2, 3}, {4, 5, 7, 6}}};
    const vec3 size = box.size();
    Primitive primitive;
    std::vector<vec2>& uvs = primitive.uv_sets.emplace_back();
    for (int side = 0; side < 6; ++side) {
        const int axis = side / 2;
        if (size[(axis + 1) % 3] == 0 || size[(axis + 2) % 3] == 0 || (size[axis] == 0 && side % 2 == 0))
            continue;
        const auto first = static_cast<std::uint32_t>(primitive.positions.size());
        for (const int corner : sides[side]) primitive.positions.push_back(box.corner(corner));
        uvs.insert(uvs.end(), {{0, 1}, {1, 1}, {1, 0}, {0, 0}});
        primitive.triangles.emplace_back(first, first + 1, first + 2);
        primitive.triangles.emplace_back(first, first + 2, first + 3);
    }
    return primitive;
}

Primitive make_sphere(int rings) {
    const int segments = 2 * rings;
    const double step = std::numbers::pi / rings;
    Primitive primitive;
    std::vector<vec2>& uvs = primitive.uv_sets.emplace_back();
    for (int ring = 0; ring <= rings; ++ring) {
        for (int segment = 0; segment <= segments; ++segment) {
            // The vertices of the seam, and of each pole, must be equal to the bit.
            const double around = step * (segment % segments);
            const double radius = std::sin(step * ring);
            dvec3 position{-radius * std::sin(around), std::cos(step * ring), -radius * std::cos(around)};
            if (ring % rings == 0) position = {0, position.y, 0};
            primitive.positions.emplace_back(position);
            uvs.push_back(vec2{segment, ring} / vec2{segments, rings});
            if (ring == rings || segment == segments) continue;

            const int above = ring * (segments + 1) + segment;
            const int below = above + segments + 1;
            if (ring > 0) primitive.triangles.emplace_back(above, below, above + 1);
            if (ring < rings - 1) primitive.triangles.emplace_back(above + 1, below, below + 1);
        }
    }
    primitive.normals = primitive.positions;
    return primitive;
}

Primitive make_unit_rect() {
    return {.positions = {{-0.5F, -0.5F, 0}, {0.5F, -0.5F, 0}, {0.5F, 0.5F, 0}, {-0.5F, 0.5F, 0}},
            .triangles = {{0, 1, 2}, {0, 2, 3}}};
}

Primitive make_unit_disk() {
    constexpr unsigned sides = 48;
    constexpr float step = 2 * pi / sides;
    const float radius = std::sqrt(step / std::sin(step)) / 2;
    Primitive disk{.positions = {vec3{0}}};
    for (unsigned i = 0; i < sides; ++i) {
        const float angle = step * static_cast<float>(i);
        disk.positions.emplace_back(radius * std::cos(angle), radius * std::sin(angle), 0);
        disk.triangles.emplace_back(0, i + 1, (i + 1) % sides + 1);
    }
    return disk;
}

}  // namespace lamplight
