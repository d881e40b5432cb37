#include "geometry/smooth_surface.hpp"

namespace lamplight {
namespace {

/// Below 1.5 degrees no step shows. Beyond 40 the normals round off an edge, and describe no surface.
constexpr float flat_cosine = 0.99966F;
constexpr float creased_cosine = 0.766F;

}  // namespace

SmoothTriangle::SmoothTriangle(const Part& part, std::uint32_t triangle, const Corners& corners,
                               const vec3& normal, float time) {
    const Primitive& primitive = *part.primitive;
    if (!part.curved) return;
    const glm::mat3 to_world = part.normal_to_world_at(time);
    std::array<vec3, 3> normals;
    float least = 1;
    for (int i = 0; i < 3; ++i) {
        normals[i] = to_world * primitive.normals[primitive.triangles[triangle][i]];
        const float along = glm::dot(normals[i], normal);
        if (along == 0) return;
        normals[i] *= std::copysign(1 / glm::length(normals[i]), along);
        least = std::min(least, glm::dot(normals[i], normal));
    }
    if (!(least > creased_cosine && least < flat_cosine)) return;
    for (int i = 0; i < 3; ++i) {
        for (int j = 0; j < 3; ++j) depths_[i][j] = glm::dot(corners[i] - corners[j], normals[i]);
    }
}

float SmoothTriangle::lift(vec2 weights) const {
    const vec3 w{1 - weights.x - weights.y, weights.x, weights.y};
    return glm::dot(w, glm::max(w * depths_, 0.0F));
}

float SmoothTriangle::greatest_lift() const {
    // The products of different weights add up to two thirds at the most.
    return 0.67F * max_component(
                       glm::max(glm::abs(depths_[0]), glm::max(glm::abs(depths_[1]), glm::abs(depths_[2]))));
}

}  // namespace lamplight
