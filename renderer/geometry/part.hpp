#pragma once

#include <array>

#include <glm/mat4x3.hpp>

#include "scene/scene.hpp"

namespace lamplight {

using Corners = std::array<vec3, 3>;

/// Below this roughness, a surface is a mirror.
inline constexpr float least_roughness = 0.03F;
/// Refraction with an index this near 1 has no half vector worth the name, and is treated as thin.
inline constexpr float least_index_step = 1e-3F;

/// Light may pass straight through: a cut-out, a blended surface or a smooth, thin pane.
bool is_veil(const Material& material);
/// Lambertian and of one colour.
bool is_plain(const Material& material);
/// Its vertices add nothing to its faces: no colours, and no normals of their own.
bool is_plain(const Primitive& primitive);

/// One primitive of one object, or a rect light, placed in the world.
struct Part {
    const Primitive* primitive = nullptr;
    const Material* material = nullptr;
    std::size_t source = 0;  ///< Index into `Scene::instances`, or `Scene::lights` for a rect.
    bool is_rect = false;
    bool moves = false;
    bool shared = false;  ///< Traced as an instance, and not as a copy.
    bool veil = false;    ///< Light may pass straight through it.
    bool plain = false;   ///< Lambertian, of one colour and flat-shaded.

    glm::mat4x3 to_world{1};
    glm::mat3 normal_to_world{1};
    bool mirrored = false;
    bool collapsed = false;       ///< Shared, and scaled to nothing in this frame.
    std::vector<vec3> positions;  ///< In the world; empty if shared.
    Box bounds;
    float greatest_offset = 0;

    /// Moves the part. `local_bounds` are those of its primitive.
    void place(const dmat4& transform, const Box& local_bounds);

    Corners corners(std::uint32_t triangle) const {
        const glm::uvec3 v = primitive->triangles[triangle];
        if (!shared) return {positions[v.x], positions[v.y], positions[v.z]};
        const auto placed = [&](std::uint32_t i) { return to_world * vec4{primitive->positions[i], 1}; };
        return {placed(v.x), placed(v.y), placed(v.z)};
    }

    /// Towards the front, and twice as long as the area.
    vec3 area_normal(const Corners& c) const {
        // Doubles keep the normal of a long, thin triangle true.
        const vec3 normal = glm::cross(dvec3{c[1]} - dvec3{c[0]}, dvec3{c[2]} - dvec3{c[0]});
        return mirrored ? -normal : normal;
    }

    /// How far along the unit `normal` a ray must start so as not to hit the triangle that it leaves.
    /// Rounding moves a point along each axis by a few ulps of that coordinate, so a floor at height 0
    /// needs almost none, however wide it is.
    float offset(const Corners& c, const vec3& normal) const {
        if (shared) return greatest_offset;
        const vec3 reach = glm::max(glm::max(glm::abs(c[0]), glm::abs(c[1])), glm::abs(c[2]));
        return 0x1p-20F * glm::dot(glm::abs(normal), reach) + 0x1p-26F * max_component(reach);
    }
};

}  // namespace lamplight
