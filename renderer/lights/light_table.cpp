#include "lights/light_table.hpp"

namespace lamplight {
namespace {

/// Of length to width.
constexpr float least_strip_ratio = 3;

}  // namespace

void LightGroup::set(int lane, const LightSummary& light) {
    const LightBounds& bounds = light.bounds;
    const float rounding = 0x1p-21F * max_component(glm::max(-bounds.box.min, bounds.box.max));
    const float radius = glm::length(bounds.box.size()) / 2;
    center_.set(lane, bounds.box.center());
    half_size_.set(lane, bounds.box.size() / 2.0F + rounding);
    intensity_[lane] = bounds.intensity;
    radius_squared_[lane] = square(radius) / 2;
    std::array sides{bounds.box.size().x, bounds.box.size().y, bounds.box.size().z};
    std::ranges::sort(sides);
    strip_reach_squared_[lane] = sides[2] > least_strip_ratio * sides[1] ? square(sides[2]) : 0;
    strip_width_squared_[lane] = square(sides[1] / 2 + 1e-3F * sides[2]);
    range_[lane] = bounds.intensity > 0 ? bounds.range + rounding : -infinity;

    // Cosines are trusted to this much.
    constexpr float doubt = 2e-6F;
    float length = 1;
    if (light.kind == LightSummary::Kind::bulb) {
        length = 0;
        bias_[lane] = 1;
        sure_bias_[lane] = light.least_facing;
        sure_slack_[lane] = radius + rounding;
    } else if (light.kind == LightSummary::Kind::spot) {
        const float outer = std::cos(std::acos(bounds.normals.cosine) + std::acos(bounds.cos_falloff));
        length = 1 / std::max(bounds.normals.cosine - outer, 1e-3F);
        bias_[lane] = -length * (outer - doubt);
        // The bounds' cone is a little wider than the spot's own.
        sure_bias_[lane] = -length * (outer + 2e-3F);
        slack_[lane] = sure_slack_[lane] = length * rounding;
    } else {
        const float chord = std::sqrt(2 - 2 * bounds.normals.cosine) + doubt;
        bias_[lane] = chord;
        sure_bias_[lane] = -chord;
        slack_[lane] = sure_slack_[lane] = light.depth + chord * radius + rounding;
    }
    axis_.set(lane, length * bounds.normals.axis);
    steepness_[lane] = length + std::max(std::abs(bias_[lane]), std::abs(sure_bias_[lane]));
    if (light.has_gaps) sure_slack_[lane] = infinity;
}

std::vector<LightGroup> group_lights(std::span<const LightSummary> lights) {
    std::vector<LightGroup> groups((lights.size() + 7) / 8);
    for (int i = 0; i < std::ssize(lights); ++i) groups[i / 8].set(i % 8, lights[i]);
    return groups;
}

}  // namespace lamplight
