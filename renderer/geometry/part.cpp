#include "geometry/part.hpp"

#include <bit>

#include <glm/matrix.hpp>

namespace lamplight {
namespace {

/// Of an instance, relative to its length.
constexpr double least_thickness = 1e-6;

}  // namespace

bool is_see_through(const Material& material, Glass glass) {
    const bool may_be_smooth = material.roughness < least_roughness || material.metallic_roughness_texture ||
                               material.roughness_texture || material.glossiness_texture;
    const bool unbending = material.thin || std::abs(material.ior - 1) < least_index_step;
    return material.alpha_mode != AlphaMode::opaque ||
           (material.transmission > 0 && (glass == Glass::clear || (unbending && may_be_smooth)));
}

bool is_plain(const Material& material) {
    return material.metallic == 0 && material.specular == 0 && material.transmission == 0 &&
           !material.color_texture && !material.normal_texture;
}

bool is_flat(const Primitive& primitive) {
    const auto follows_face = [&](const glm::uvec3& v) {
        const auto& p = primitive.positions;
        const vec3 face = glm::cross(p[v.y] - p[v.x], p[v.z] - p[v.x]);
        // To within what a text file keeps of a normal.
        const float tolerance = 2e-4F * glm::length(face);
        const auto agrees = [&](auto i) {
            return glm::length(glm::cross(primitive.normals[i], face)) <= tolerance;
        };
        return agrees(v.x) && agrees(v.y) && agrees(v.z);
    };
    return primitive.normals.empty() || std::ranges::all_of(primitive.triangles, follows_face);
}

Corners Part::blurred_corners(std::uint32_t triangle, float time) const {
    const auto m = at_time(
        steps, time, [&](const Part& step) { return std::bit_cast<glm::mat3>(step.corners(triangle)); });
    return {m[0], m[1], m[2]};
}

void Part::place(const dmat4& transform, const Box& local_bounds) {
    const glm::dmat3 linear{transform};
    const double determinant = glm::determinant(linear);
    to_world = glm::mat4x3{transform};
    mirrored = determinant < 0;
    const glm::dmat3 normals = cofactors(linear);
    const double size = glm::length(normals[0]) + glm::length(normals[1]) + glm::length(normals[2]);
    normal_to_world = normals * (size > 0 ? (mirrored ? -1 : 1) / size : 0);

    const double longest = std::max({glm::length(linear[0]), glm::length(linear[1]), glm::length(linear[2])});
    instanced = shared && std::isnormal(static_cast<float>(determinant)) &&
                std::abs(determinant) > least_thickness * longest * size;

    bounds = {};
    positions.clear();
    if (instanced) {
        for (int i = 0; i < 8; ++i) bounds.extend(transform * glm::dvec4{local_bounds.corner(i), 1});
    } else {
        positions.reserve(primitive->positions.size());
        for (const vec3& p : primitive->positions)
            bounds.extend(positions.emplace_back(transform * glm::dvec4{p, 1}));
    }

    greatest_offset = greatest_offset_in(bounds, shared ? to_world[3] : vec3{0});
}

}  // namespace lamplight
