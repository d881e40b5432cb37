#include "lights/light_bounds.hpp"

#include "scene/scene.hpp"

namespace lamplight {

Cone merge(const Cone& a, const Cone& b) {
    if (a.cosine <= -1 || b.cosine <= -1) return {};
    if (a.axis == b.axis) return {a.axis, std::min(a.cosine, b.cosine)};
    const float angle_a = std::acos(std::min(a.cosine, 1.0F));
    const float angle_b = std::acos(std::min(b.cosine, 1.0F));
    const vec3 pivot = glm::cross(a.axis, b.axis);
    const float between = std::atan2(glm::length(pivot), glm::dot(a.axis, b.axis));
    if (between + angle_b <= angle_a) return a;
    if (between + angle_a <= angle_b) return b;
    const float angle = (angle_a + between + angle_b) / 2;
    if (angle >= pi || !(glm::length(pivot) > 1e-12F)) return {};
    const vec3 across = glm::normalize(glm::cross(pivot, a.axis));
    const float turn = angle - angle_a;
    return {glm::normalize(std::cos(turn) * a.axis + std::sin(turn) * across), std::cos(angle)};
}

LightBounds merge(const LightBounds& a, const LightBounds& b) {
    if (a.intensity == 0) return b;
    if (b.intensity == 0) return a;
    Box box = a.box;
    box.extend(b.box);
    return {box,
            a.intensity + b.intensity,
            merge(a.normals, b.normals),
            std::min(a.cos_falloff, b.cos_falloff),
            a.two_sided || b.two_sided,
            std::max(a.range, b.range)};
}

LightSummary summarize_steps(std::span<const LightSummary> steps) {
    LightSummary result{.bounds = {.two_sided = true, .range = 0}, .has_gaps = true};
    for (const LightSummary& step : steps) {
        result.bounds.box.extend(step.bounds.box);
        result.bounds.intensity = std::max(result.bounds.intensity, step.bounds.intensity);
        result.bounds.range = std::max(result.bounds.range, step.bounds.range);
    }
    // Interpolation rounds.
    const Box& box = result.bounds.box;
    result.bounds.box = box.grown(0x1p-20F * max_component(glm::max(-box.min, box.max)));
    return result;
}

void apply_profile(const Light& light, LightSummary& summary) {
    if (!light.profile) return;
    summary.has_gaps = true;
    const bool down = light.profile->last_lit <= 90;
    if (light.type != LightType::point || (!down && light.profile->first_lit < 90)) return;
    const vec3 axis = down ? light.direction : -light.direction;
    const float reach = glm::radians(down ? light.profile->last_lit : 180 - light.profile->first_lit);
    // The cone is flat to its rim; the light's weight follows the profile itself.
    constexpr float rim = 0.02F;
    summary.kind = LightSummary::Kind::spot;
    summary.bounds.normals = {axis, std::cos(std::max(reach - rim, 0.0F))};
    summary.bounds.cos_falloff = std::cos(rim) - 1e-6F;
}

}  // namespace lamplight
