#include "integrators/vertex_patch.hpp"

namespace lamplight {
namespace {

/// First vertices share a patch within this many pixels, and this part of their distance, of each other.
constexpr float patch_pixels = 16;
constexpr float patch_angle = 0.02F;

bool share_patch(const Vertex& a, const Vertex& b, float reach) {
    const vec3 turn = a.surface.normal - b.surface.normal;
    const vec3 step = a.origin - b.origin;
    return a.lists == b.lists && glm::dot(turn, turn) <= square(patch_flatness) &&
           glm::dot(step, step) <= square(reach) && a.bsdf.is_non_specular() == b.bsdf.is_non_specular() &&
           a.bsdf.is_translucent() == b.bsdf.is_translucent();
}

/// The lobe is widened by `spread`, the mean squared difference between the normals that share it.
Patch::Gloss gloss_of(const Lobes& lobes, const vec3& normal, const vec3& view, float spread) {
    // The floor keeps some samples for the lights that a lobe only seems to miss.
    const float diffuse = std::max(lobes.diffuse, 0.01F * lobes.head_on);
    const float alpha = std::min(std::sqrt(square(lobes.alpha) + spread), 1.0F);
    const float peak =
        glm::mix(lobes.grazing, lobes.head_on, safe_sqrt(glm::dot(normal, view))) / (4 * square(alpha));
    if (!(peak > diffuse && diffuse > 0)) return {};
    return {std::max(lobes.head_on, 1e-3F) / diffuse, lobes.grazing / diffuse, alpha, normal, view};
}

}  // namespace

Patch patch_at(const Vertex& vertex) {
    const Bsdf& bsdf = vertex.bsdf;
    if (bsdf.is_translucent()) return {.center = vertex.eye(), .normal = vec3{0}};
    const vec3& normal = vertex.surface.normal;
    return {
        .center = vertex.origin,
        .normal = normal,
        .tilt = bsdf.normal() == normal ? 0 : glm::distance(bsdf.normal(), normal),
        .dip = vertex.lift > 0 ? glm::distance(bsdf.horizon(), normal) : 0,
        .gloss = bsdf.is_lambertian() ? Patch::Gloss{} : gloss_of(bsdf.lobes(), bsdf.normal(), vertex.wo, 0)};
}

Patch patch_around(std::span<const Vertex> vertices) {
    Patch patch = patch_at(vertices[0]);
    vec3 sum{0};
    vec3 normals{0};
    for (const Vertex& vertex : vertices) {
        sum += vertex.origin - patch.center;
        normals += vertex.bsdf.normal();
        if (vertex.lift > 0)
            patch.dip = std::max(patch.dip, glm::distance(vertex.bsdf.horizon(), patch.normal));
    }
    const auto count = static_cast<float>(vertices.size());
    patch.center += sum / count;
    if (patch.gloss.head_on > 0) {
        const float spread = std::max(2 - 2 * glm::length(normals) / count, 0.0F);
        patch.gloss = gloss_of(vertices[0].bsdf.lobes(), glm::normalize(normals), vertices[0].wo, spread);
    }
    float radius_squared = 0;
    for (const Vertex& vertex : vertices) {
        const vec3 step = vertex.origin - patch.center;
        radius_squared = std::max(radius_squared, glm::dot(step, step));
        patch.thickness = std::max(patch.thickness, std::abs(glm::dot(step, patch.normal)));
    }
    patch.radius = std::sqrt(radius_squared);
    patch.thickness += patch_flatness * patch.radius;
    return patch;
}

std::size_t gather_patch(std::span<Vertex> vertices, float distance, float pixel_width) {
    const float reach = std::min(patch_pixels * pixel_width, patch_angle * distance);
    return std::partition(vertices.begin() + 1, vertices.end(),
                          [&](const Vertex& v) { return share_patch(vertices[0], v, reach); }) -
           vertices.begin();
}

}  // namespace lamplight
