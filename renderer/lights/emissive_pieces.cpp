#include "lights/emissive_pieces.hpp"

#include <numeric>
#include <tuple>

#include "materials/shading.hpp"
#include "sampling/sobol.hpp"

namespace lamplight {
namespace {

/// A dark triangle keeps this share, for what the map has missed.
constexpr float least_brightness = 1e-3F;

/// For each corner, numbered `3 * triangle + i`, the next at the same position, in a circle.
std::vector<std::uint32_t> link_equal_corners(const Primitive& primitive) {
    std::vector<std::uint32_t> order(3 * primitive.triangles.size());
    std::iota(order.begin(), order.end(), 0);
    const auto position = [&](std::uint32_t corner) {
        const vec3& p = primitive.positions[primitive.triangles[corner / 3][static_cast<int>(corner % 3)]];
        return std::tuple{p.x, p.y, p.z};
    };
    std::ranges::sort(order, {}, position);
    std::vector<std::uint32_t> ring(order.size());
    for (std::size_t first = 0, i = 0; i < order.size(); ++i) {
        const bool last = i + 1 == order.size() || position(order[i + 1]) != position(order[i]);
        ring[order[i]] = order[last ? first : i + 1];
        if (last) first = i + 1;
    }
    return ring;
}

std::vector<std::vector<std::uint32_t>> connected_triangles(const Primitive& primitive) {
    const std::vector<std::uint32_t> ring = link_equal_corners(primitive);
    std::vector<bool> reached(primitive.triangles.size());
    std::vector<std::vector<std::uint32_t>> groups;
    for (std::uint32_t seed = 0; seed < reached.size(); ++seed) {
        if (reached[seed]) continue;
        reached[seed] = true;
        std::vector<std::uint32_t>& group = groups.emplace_back(1, seed);
        for (std::size_t corner = 0; corner < 3 * group.size(); ++corner) {
            const std::uint32_t next = ring[std::size_t{3} * group[corner / 3] + corner % 3] / 3;
            if (!reached[next]) group.push_back(next);
            reached[next] = true;
        }
        std::ranges::sort(group);
    }
    return groups;
}

double area_of(const Primitive& primitive, std::uint32_t triangle) {
    const auto corner = [&](int i) { return dvec3{primitive.positions[primitive.triangles[triangle][i]]}; };
    return glm::length(glm::cross(corner(1) - corner(0), corner(2) - corner(0))) / 2;
}

bool shines(const Scene& scene, const Part& part, const EmissionMap& map, std::uint32_t triangle) {
    const auto samples = std::clamp<std::size_t>((1 << 16) / part.primitive->triangles.size(), 4, 1024);
    for (std::uint32_t i = 0; i < samples && map.brightness(triangle) > 0; ++i) {
        const vec2 u = sobol(i, mix(triangle, 0));
        for (const vec2& weights : {sample_triangle(u), map.sample(triangle, u).weights}) {
            if (!is_black(emission_at(scene, part, triangle, weights))) return true;
        }
    }
    return false;
}

TriangleTree tree_of(const EmissivePiece& piece, const Part& part) {
    std::vector<TriangleTree::Triangle> triangles;
    const std::vector<vec3>& p = part.primitive->positions;
    for (std::size_t i = 0; i < piece.triangles.size(); ++i) {
        const glm::uvec3 v = part.primitive->triangles[piece.triangles[i]];
        triangles.push_back({{p[v.x], p[v.y], p[v.z]}, piece.brightness.empty() ? 1 : piece.brightness[i]});
    }
    return {triangles, part.material->double_sided};
}

}  // namespace

EmissivePieces::EmissivePieces(const Scene& scene, const Part& part, const BrightnessIntegrals& integrals)
    : of_triangle(part.primitive->triangles.size()) {
    const Primitive& primitive = *part.primitive;
    if (part.material->emission_texture) map.emplace(scene, part, integrals);
    for (std::vector<std::uint32_t>& triangles : connected_triangles(primitive)) {
        std::erase_if(triangles, [&](std::uint32_t triangle) { return !(area_of(primitive, triangle) > 0); });
        if (triangles.empty()) continue;
        EmissivePiece piece{.triangles = std::move(triangles)};
        if (map) {
            // Paths that happen to hit it still find whatever light was missed here.
            if (std::ranges::none_of(piece.triangles,
                                     [&](std::uint32_t i) { return shines(scene, part, *map, i); }))
                continue;
            for (const std::uint32_t i : piece.triangles) piece.brightness.push_back(map->brightness(i));
            const float sum = std::accumulate(piece.brightness.begin(), piece.brightness.end(), 0.0F);
            const float floor = least_brightness * sum / static_cast<float>(piece.triangles.size());
            for (float& brightness : piece.brightness) brightness += floor;
        }
        for (std::uint32_t i = 0; i < piece.triangles.size(); ++i)
            of_triangle[piece.triangles[i]] = {static_cast<std::uint32_t>(pieces.size()), i};
        pieces.push_back(std::move(piece));
    }
    follow(part);
}

void EmissivePieces::follow(const Part& part) {
    for (EmissivePiece& piece : pieces) {
        if (piece.triangles.size() > EmissivePiece::small) piece.tree = tree_of(piece, part);
    }
}

}  // namespace lamplight
