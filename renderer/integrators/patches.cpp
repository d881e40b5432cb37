#include "integrators/patches.hpp"

#include <numeric>

namespace lamplight {
namespace {

/// In a picture of few pixels, a patch is still no wider than this part of its distance.
constexpr float patch_angle = 0.02F;
/// Of the angle between normals.
constexpr float least_patch_cosine = 0.98F;
/// A vertex looks for company among the latest patches only. Foliage has hundreds.
constexpr std::size_t patches_tried = 8;

bool may_join(const Vertex& leader, const Vertex& vertex) {
    const float reach =
        std::min(Patches::cones_across * leader.path.cone.width, patch_angle * leader.path.length);
    const vec3 step = leader.origin - vertex.origin;
    return leader.lists == vertex.lists && glm::dot(step, step) <= square(reach) &&
           glm::dot(leader.surface.normal, vertex.surface.normal) > least_patch_cosine &&
           leader.bsdf().is_translucent() == vertex.bsdf().is_translucent();
}

/// The lobe is widened by `spread`, the mean squared difference between the normals that share it.
Patch::Gloss gloss_of(const Vertex& vertex, const vec3& normal, float spread) {
    if (vertex.bsdf().is_lambertian()) return {};
    const Lobes lobes = vertex.bsdf().lobes();
    const vec3 view = -vertex.path.ray.direction;
    // The floor keeps some samples for the lights that a lobe only seems to miss.
    const float diffuse = std::max(lobes.diffuse, 0.01F * lobes.head_on);
    const float alpha = std::min(std::sqrt(square(lobes.alpha) + spread), 1.0F);
    const float peak =
        glm::mix(lobes.grazing, lobes.head_on, safe_sqrt(glm::dot(normal, view))) / (4 * square(alpha));
    if (!(peak > diffuse && diffuse > 0)) return {};
    return {std::max(lobes.head_on, 1e-3F) / diffuse, lobes.grazing / diffuse, alpha, normal, view};
}

Patch patch_at(const Vertex& vertex) {
    const Bsdf& bsdf = vertex.bsdf();
    if (bsdf.is_translucent()) return {.center = vertex.eye(), .normal = vec3{0}};
    const vec3& normal = bsdf.horizon();
    return {.center = vertex.origin,
            .normal = normal,
            .tilt = bsdf.normal() == normal ? 0 : glm::distance(bsdf.normal(), normal),
            .gloss = gloss_of(vertex, bsdf.normal(), 0)};
}

}  // namespace

void Patches::gather(std::span<const Vertex> vertices, bool primary, bool join) {
    members_.clear();
    for (std::uint32_t i = 0; i < vertices.size(); ++i) {
        if (vertices[i].is_primary() == primary && vertices[i].takes_light()) members_.push_back(i);
    }
    if (!join) {
        starts_.resize(members_.size() + 1);
        return std::iota(starts_.begin(), starts_.end(), 0);
    }

    leaders_.clear();
    patch_of_.assign(vertices.size(), Departure::unsampled);
    starts_.assign(2, 0);
    for (const std::uint32_t i : members_) {
        const auto tried = std::span{leaders_}.last(std::min(leaders_.size(), patches_tried));
        const auto leader = std::find_if(tried.rbegin(), tried.rend(), [&](std::uint32_t other) {
            return may_join(vertices[other], vertices[i]);
        });
        if (leader != tried.rend()) {
            patch_of_[i] = patch_of_[*leader];
        } else {
            patch_of_[i] = leaders_.size();
            leaders_.push_back(i);
            starts_.push_back(0);
        }
        ++starts_[patch_of_[i] + 2];
    }
    // A counting sort, which leaves each start where the next began.
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    for (std::uint32_t i = 0; i < vertices.size(); ++i) {
        if (patch_of_[i] != Departure::unsampled) members_[starts_[patch_of_[i] + 1]++] = i;
    }
    starts_.pop_back();
}

Patch patch_around(std::span<const Vertex> vertices, std::span<const std::uint32_t> members) {
    const Vertex& leader = vertices[members[0]];
    Patch patch = patch_at(leader);
    if (members.size() == 1) return patch;

    vec3 steps{0};
    vec3 horizons{0};
    vec3 normals{0};
    for (const std::uint32_t i : members) {
        steps += vertices[i].eye() - patch.center;
        horizons += vertices[i].bsdf().horizon() - patch.normal;
        normals += vertices[i].bsdf().normal();
    }
    const auto count = static_cast<float>(members.size());
    patch.center += steps / count;
    const bool one_sided = !leader.bsdf().is_translucent();
    if (one_sided && horizons != vec3{0}) patch.normal = glm::normalize(patch.normal + horizons / count);

    float tilts = 0;
    for (const std::uint32_t i : members) {
        const vec3 step = vertices[i].eye() - patch.center;
        const vec3 dip = vertices[i].bsdf().horizon() - patch.normal;
        const vec3 tilt = vertices[i].bsdf().normal() - patch.normal;
        patch.radius = std::max(patch.radius, glm::dot(step, step));
        patch.thickness = std::max(patch.thickness, std::abs(glm::dot(step, patch.normal)));
        patch.dip = std::max(patch.dip, glm::dot(dip, dip));
        tilts += glm::dot(tilt, tilt);
    }
    patch.radius = std::sqrt(patch.radius);
    if (!one_sided) return {.center = patch.center, .normal = vec3{0}, .radius = patch.radius};
    patch.dip = std::sqrt(patch.dip);
    patch.tilt = std::sqrt(tilts / count) / 2;
    patch.thickness += patch.dip * patch.radius;
    patch.gloss =
        gloss_of(leader, glm::normalize(normals), std::max(2 - 2 * glm::length(normals) / count, 0.0F));
    return patch;
}

}  // namespace lamplight
