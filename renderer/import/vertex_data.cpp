#include "import/vertex_data.hpp"

#include <algorithm>
#include <numeric>

#include <fmt/core.h>
#include <glm/gtc/color_space.hpp>

namespace lamplight {

dvec3 local_origin(std::span<const dvec3> positions) {
    if (positions.empty()) return dvec3{0};
    // Medians, since a stray piece is often left at the origin.
    const auto median = [&](const auto& value_of) {
        std::vector<double> values(positions.size());
        std::ranges::transform(positions, values.begin(), value_of);
        const auto middle = values.begin() + std::ssize(values) / 2;
        std::ranges::nth_element(values, middle);
        return *middle;
    };
    dvec3 center;
    for (int axis = 0; axis < 3; ++axis) center[axis] = median([&](const dvec3& p) { return p[axis]; });
    // Nearer than this, a float resolves a millimetre; and the move must gain a few bits to be worth it.
    constexpr double far = 8192;
    if (glm::length(center) < far) return dvec3{0};
    BasicBox<3, double> bounds;
    for (const dvec3& position : positions) bounds.extend(position);
    if (glm::length(bounds.center()) > std::max(far, 4 * glm::length(bounds.size())))
        return glm::round(bounds.center());
    const double spread = median([&](const dvec3& p) { return glm::distance(p, center); });
    return glm::length(center) > 64 * spread ? glm::round(center) : dvec3{0};
}

Model model_at(const dvec3& origin) {
    return {.nodes = {Node{.translation = {{origin, 0}}}}};
}

void decode_vertex_colors(std::span<vec4> colors, double full) {
    const auto in_bytes = [](const vec4& color) { return max_component(color) >= 2; };
    if (full == 1 && std::any_of(colors.begin(), colors.end(), in_bytes)) full = 255;
    for (vec4& color : colors) {
        color = {glm::convertSRGBToLinear(glm::clamp(vec3{color} / static_cast<float>(full), 0.0F, 1.0F)), 1};
    }
}

vec2 flip_uv(double u, double v) {
    const bool usable = std::abs(u) <= limits::magnitude && std::abs(v) <= limits::magnitude;
    return usable ? vec2{u, 1 - v} : vec2{0};
}

std::string too_many_corners() {
    return fmt::format("a concave face has over {} corners; export the model as triangles",
                       limits::concave_corners);
}

std::vector<std::uint32_t> gather_vertices(std::vector<glm::uvec3>& triangles, std::size_t vertex_count) {
    std::vector<std::uint32_t> used;
    if (vertex_count <= 3 * triangles.size()) {
        used.resize(vertex_count);
        std::iota(used.begin(), used.end(), 0);
        return used;
    }
    for (const glm::uvec3& triangle : triangles)
        used.insert(used.end(), {triangle.x, triangle.y, triangle.z});
    std::sort(used.begin(), used.end());
    used.erase(std::unique(used.begin(), used.end()), used.end());
    for (glm::uvec3& triangle : triangles) {
        for (int c = 0; c < 3; ++c) {
            triangle[c] = std::lower_bound(used.begin(), used.end(), triangle[c]) - used.begin();
        }
    }
    return used;
}

Primitive select_vertices(const Primitive& source, std::span<const std::uint32_t> vertices) {
    Primitive result;
    const auto select = [&](const auto& from, auto& to) {
        if (from.empty()) return;
        to.reserve(vertices.size());
        for (const std::uint32_t vertex : vertices) to.push_back(from[vertex]);
    };
    select(source.positions, result.positions);
    select(source.normals, result.normals);
    select(source.tangents, result.tangents);
    select(source.colors, result.colors);
    for (const std::vector<vec2>& uvs : source.uv_sets) select(uvs, result.uv_sets.emplace_back());
    return result;
}

}  // namespace lamplight
