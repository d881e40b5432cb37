#pragma once

#include <array>
#include <span>

#include <glm/mat4x3.hpp>

#include "geometry/ray.hpp"
#include "scene/pose.hpp"
#include "scene/scene.hpp"

namespace lamplight {

using Corners = std::array<vec3, 3>;

/// Below this roughness, a surface is a mirror.
inline constexpr float least_roughness = 0.03F;
/// Refraction with an index this near 1 has no half vector worth the name, and is treated as thin.
inline constexpr float least_index_step = 1e-3F;

/// Light may pass straight through: a cut-out, a blended surface, a smooth, thin pane, or clear glass.
bool is_see_through(const Material& material, Glass glass);
/// Lambertian and of one colour.
bool is_plain(const Material& material);
/// Its vertices have no normals but those of their faces.
bool is_flat(const Primitive& primitive);

/// No ray offset within `bounds` is greater. An instance at `translation` rounds the ray as well, on its way
/// into the prototype's space.
inline float greatest_offset_in(const Box& bounds, const vec3& translation) {
    return 0x1p-19F *
           (max_component(glm::max(-bounds.min, bounds.max)) + max_component(glm::abs(translation)));
}

/// The face on the same corners as a triangle, which looks the other way.
struct Twin {
    static constexpr std::uint32_t none = ~std::uint32_t{0};

    std::int32_t part_step = 0;  ///< From the triangle's part to the twin's.
    std::uint32_t triangle = none;
    std::uint8_t first_corner = 0;  ///< The twin's corner that lies at the triangle's first.
    bool same_order = false;        ///< Its corners run the same way; one of the parts is mirrored.
};

/// One primitive of one object, or a panel light, placed in the world.
struct Part {
    const Primitive* primitive = nullptr;
    const Material* material = nullptr;
    std::size_t source = 0;  ///< Index into `Scene::instances`, or `Scene::lights` for a panel.
    bool is_panel = false;
    bool moves = false;           ///< Or what it lets through may change.
    bool keyed = false;           ///< Its material changes.
    bool shared = false;          ///< Traced as an instance, and not as a copy, in frames where it can be.
    bool see_through = false;     ///< Light may pass straight through it.
    bool plain = false;           ///< Lambertian, of one colour and flat-shaded.
    bool curved = false;          ///< Smooth-shaded and opaque; see `SmoothTriangle`.
    std::span<const Twin> twins;  ///< By triangle; empty if none has one.
    const Primitive* rest = nullptr;  ///< For a part that deforms, what `primitive` is made from.
    dvec3 anchor{0};                  ///< What the primitive's positions are relative to.

    glm::mat4x3 to_world{1};
    glm::mat3 normal_to_world{1};
    bool mirrored = false;
    bool instanced = false;       ///< Shared, and not so flattened that rays cannot be taken into its space.
    bool has_overlay = false;     ///< A lamp or a decal lies in the plane of one of its triangles.
    std::vector<vec3> positions;  ///< In the world; empty if instanced.
    Box bounds;
    float greatest_offset = 0;
    bool unseen = false;  ///< A panel that is not `Light::visible`.
    /// If it moves while the shutter is open: itself at even steps of that time. Its own place is that of the
    /// middle one, and its bounds hold them all.
    std::vector<Part> steps;

    /// Moves the part. `local_bounds` are those of its primitive.
    void place(const dmat4& transform, const Box& local_bounds);

    /// In this frame or in another.
    bool may_emit() const { return is_panel || material->keyed_emission || !is_black(material->emission); }

    [[gnu::always_inline]] Corners corners(std::uint32_t triangle) const {
        LAMPLIGHT_ASSERT(triangle < primitive->triangles.size());
        const glm::uvec3 v = primitive->triangles[triangle];
        if (!instanced) return {positions[v.x], positions[v.y], positions[v.z]};
        const auto placed = [&](std::uint32_t i) { return to_world * vec4{primitive->positions[i], 1}; };
        return {placed(v.x), placed(v.y), placed(v.z)};
    }

    [[gnu::always_inline]] Corners corners(std::uint32_t triangle, float time) const {
        return steps.empty() ? corners(triangle) : blurred_corners(triangle, time);
    }
    Corners blurred_corners(std::uint32_t triangle, float time) const;
    glm::mat3 normal_to_world_at(float time) const {
        return steps.empty() ? normal_to_world
                             : at_time(steps, time, [](const Part& step) { return step.normal_to_world; });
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
    [[gnu::always_inline]] float offset(const Corners& c, const vec3& normal) const {
        if (instanced || !steps.empty()) return greatest_offset;
        const vec3 reach = glm::max(glm::max(glm::abs(c[0]), glm::abs(c[1])), glm::abs(c[2]));
        return 0x1p-20F * glm::dot(glm::abs(normal), reach) + 0x1p-26F * max_component(reach);
    }
};

}  // namespace lamplight
