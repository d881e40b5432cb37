#include "lights/analytic_lights.hpp"

#include "sampling/warp.hpp"
#include "scene/pose.hpp"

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
      range_{light.range},
      light_{&light} {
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
    const float beam = light_->beam(-direction);
    if (!(beam > 0)) return {};
    return {direction, position_,
            intensity_ * (beam * square(std::min(spot, 1.0F)) * window / square(distance)), 0};
}

LightSummary PointLight::summary() const {
    LightSummary summary{{{position_, position_}, mean(intensity_)}};
    if (cos_outer_ < -1) {
        summary.least_facing = 1;
    } else if (cos_outer_ < 0) {
        summary.bounds.normals = {direction_, -1};
    } else {
        summary.kind = LightSummary::Kind::spot;
        const float inner = std::acos(std::min(cos_inner_, 1.0F));
        summary.bounds.normals = {direction_, std::cos(inner)};
        summary.bounds.cos_falloff = std::max(std::cos(std::acos(cos_outer_) - inner) - 1e-6F, 1e-6F);
    }
    summary.bounds.range = range_;
    apply_profile(*light_, summary);
    return summary;
}

LightSample SphereLight::sample(const vec3& from, vec2 u) const {
    const float density = pdf(from);
    if (density == 0) return {};
    const float distance = glm::distance(from, center_);
    const vec3 local = sample_cone(u, versine(square(radius_ / distance)));
    const vec3 direction = Frame{(center_ - from) / distance}.to_world(local);
    const float beam = light_->beam(-direction);
    if (!(beam > 0)) return {};
    const float length =
        distance * local.z - safe_sqrt(square(radius_) - square(distance * glm::length(vec2{local})));
    const vec3 normal = glm::normalize(from - center_ + length * direction);
    const float clearance = 2 * shadow_clearance * (distance + max_component(glm::abs(center_)));
    return {direction, center_ + (radius_ + clearance) * normal, radiance_ * beam / density, density};
}

float SphereLight::pdf(const vec3& from) const {
    const float sine = radius_ / glm::distance(from, center_);
    return sine < 1 && sine > 1e-15F ? 1 / (2 * pi * versine(square(sine))) : 0;
}

LightSummary SphereLight::summary() const {
    return {.bounds = {Box{center_, center_}.grown(radius_), mean(radiance_) * pi * square(radius_)},
            .least_facing = 1,
            .has_gaps = light_->profile != nullptr};
}

Color SphereLight::radiance(const Ray& ray, float distance) const {
    return distance < glm::dot(center_ - ray.origin, ray.direction) ? radiance_ * light_->beam(-ray.direction)
                                                                    : Color{0};
}

Light light_at(std::span<const Light> steps, float time) {
    const auto value = [&](auto member) {
        return at_time(steps, time, [&](const Light& step) { return step.*member; });
    };
    const Light& middle = steps[steps.size() / 2];
    const auto unit = [](const vec3& v, const vec3& fallback) {
        return glm::length(v) > 0 ? glm::normalize(v) : fallback;
    };
    return {.type = middle.type,
            .position = at_time(steps, time, [](const Light& step) { return vec3{step.position}; }),
            .direction = unit(value(&Light::direction), middle.direction),
            .tangent = unit(value(&Light::tangent), middle.tangent),
            .strength = value(&Light::strength),
            .radius = value(&Light::radius),
            .inner_angle = value(&Light::inner_angle),
            .outer_angle = value(&Light::outer_angle),
            .range = middle.range,
            .profile = middle.profile};
}

LightSample BlurredLight::sample(const vec3& from, vec2 u, float time) const {
    const Light light = light_at(steps_, time);
    return light.type == LightType::sphere ? SphereLight{light}.sample(from, u)
                                           : PointLight{light}.sample(from, u);
}

LightSummary BlurredLight::summary() const {
    std::vector<LightSummary> summaries;
    for (const Light& step : steps_)
        summaries.push_back(step.type == LightType::sphere ? SphereLight{step}.summary()
                                                           : PointLight{step}.summary());
    return summarize_steps(summaries);
}

Sun::Sun(const Light& light, std::span<const Light> steps)
    : towards{-light.direction},
      irradiance{light.strength},
      spread{light.angle / 2},
      visible{light.visible},
      group{light.group},
      steps_{steps},
      versine_{2 * square(std::sin(light.angle / 4))} {
    // Floats cannot tell the directions within a smaller one apart.
    constexpr float least_versine = 1e-9F;
    if (versine_ < least_versine) versine_ = 0;
    for (const Light& step : steps)
        spread = std::max(
            spread, light.angle / 2 +
                        2 * std::asin(std::min(glm::distance(step.direction, light.direction) / 2, 1.0F)));
}

vec3 Sun::center_at(float time) const {
    return steps_.empty() ? towards : -light_at(steps_, time).direction;
}

/// Its irradiance is that of a surface that faces it.
LightSample Sun::along(const vec3& direction) const {
    return {
        .direction = direction, .weight = irradiance / (1 - versine_ / 2), .pdf = 1 / (2 * pi * versine_)};
}

LightSample Sun::sample(vec2 u, float time) const {
    if (!has_size()) return {.direction = center_at(time), .weight = irradiance};
    return along(Frame{center_at(time)}.to_world(sample_cone(u, versine_)));
}

LightSample Sun::look(const Ray& ray) const {
    const vec3 chord = ray.direction - center_at(ray.time);
    return glm::dot(chord, chord) < 2 * versine_ ? along(ray.direction) : LightSample{};
}

}  // namespace lamplight
