#include "lights/analytic_lights.hpp"

#include "sampling/warp.hpp"

namespace lamplight {
namespace {

/// 1 - cos, without its cancellation for small angles.
float versine(float sine_squared) {
    return sine_squared / (1 + safe_sqrt(1 - sine_squared));
}

}  // namespace

PointLight::PointLight(const Light& light)
    : position_{light.position},
      direction_{light.direction},
      intensity_{light.strength},
      range_{light.range} {
    if (light.type != LightType::spot) return;
    cos_outer_ = std::cos(light.outer_angle);
    cos_inner_ = std::max(std::cos(light.inner_angle), cos_outer_ + 1e-6F);
}

LightSample PointLight::sample(const vec3& from, vec2 /*u*/) const {
    const float distance = glm::distance(from, position_);
    const vec3 direction = (position_ - from) / distance;
    // Both falloffs are those of KHR_lights_punctual.
    const float spot = (-glm::dot(direction, direction_) - cos_outer_) / (cos_inner_ - cos_outer_);
    const float window = 1 - square(square(distance / range_));
    if (!(distance > 0 && spot > 0 && window > 0)) return {};
    return {direction, position_, intensity_ * (square(std::min(spot, 1.0F)) * window / square(distance)), 0};
}

LightProfile PointLight::profile() const {
    LightProfile profile{{{position_, position_}, mean(intensity_)}};
    if (cos_outer_ < -1) {
        profile.least_facing = 1;
    } else if (cos_outer_ < 0) {
        profile.bounds.normals = {direction_, -1};
    } else {
        const float inner = std::acos(std::min(cos_inner_, 1.0F));
        profile.bounds.normals = {direction_, std::cos(inner)};
        profile.bounds.cos_falloff = std::max(std::cos(std::acos(cos_outer_) - inner) - 1e-6F, 1e-6F);
    }
    profile.bounds.range = range_;
    return profile;
}

LightSample SphereLight::sample(const vec3& from, vec2 u) const {
    const float density = pdf(from);
    if (density == 0) return {};
    const float distance = glm::distance(from, center_);
    const vec3 local = sample_cone(u, versine(square(radius_ / distance)));
    const vec3 direction = Frame{(center_ - from) / distance}.to_world(local);
    const float length =
        distance * local.z - safe_sqrt(square(radius_) - square(distance * glm::length(vec2{local})));
    const vec3 normal = glm::normalize(from - center_ + length * direction);
    const float clearance = 2 * shadow_clearance * (distance + max_component(glm::abs(center_)));
    return {direction, center_ + (radius_ + clearance) * normal, radiance_ / density, density};
}

float SphereLight::pdf(const vec3& from) const {
    const float sine = radius_ / glm::distance(from, center_);
    return sine < 1 && sine > 1e-15F ? 1 / (2 * pi * versine(square(sine))) : 0;
}

LightProfile SphereLight::profile() const {
    return {.bounds = {Box{center_, center_}.grown(radius_), mean(radiance_) * pi * square(radius_)},
            .least_facing = 1};
}

}  // namespace lamplight
