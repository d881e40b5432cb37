#pragma once

#include <span>
#include <vector>

#include "lights/light_bounds.hpp"
#include "simd/float8.hpp"

namespace lamplight {

/// Eight lights side by side, for weighing them against a patch at once.
///
/// The light's cosine is bounded by a function that is linear in the vector `v` from the light and in its
/// length: `dot(axis, v) + bias * |v| + slack`, over `|v|`. That fits a panel (a unit axis), a bulb (bias 1),
/// a curved piece (both) and a spot (a long axis and a negative bias).
class LightGroup {
public:
    void set(int lane, const LightSummary& light);

    /// About the light that the patch reflects from each. Zero only if it can get none.
    template <bool Glossy>
    [[gnu::always_inline]] simd::Float8 importance(const Patch& patch) const {
        const View view = seen_from(patch);
        const simd::Float8 one = simd::Float8{} + 1;
        // Cosines first: powers of the distance would overflow for a sun.
        const simd::Float8 inverse = 1 / view.distance;
        const simd::Float8 leaving = simd::min(view.leaving * inverse, one);
        simd::Float8 response = simd::min(view.highest * inverse + patch.tilt, one);
        if constexpr (Glossy) response += highlight(patch, inverse, response);
        const simd::Float8 falloff = view.distance_squared + radius_squared_ + square(patch.radius);
        simd::Float8 light = intensity_ / falloff * (leaving * response);
        if (const simd::Mask8 beside = view.distance_squared < strip_reach_squared_; simd::bits(beside) != 0)
            light = beside ? simd::max(light, beside_strip(patch, view)) : light;
        return view.possible ? simd::min(simd::max(light, one * least_importance), one * greatest_importance)
                             : simd::Float8{};
    }

    struct Reach {
        unsigned possible;  ///< Some sample of the light may face some point of the patch.
        unsigned certain;   ///< Every sample faces every point.
    };
    [[gnu::always_inline]] Reach reach(const Patch& patch) const {
        const View view = seen_from(patch);
        const simd::Mask8 facing =
            view.along + sure_bias_ * view.distance > sure_slack_ + steepness_ * patch.radius;
        const unsigned possible = simd::bits(view.possible);
        return {possible,
                possible & simd::bits(facing & (view.lowest > 0) & (view.distance + patch.radius < range_))};
    }

private:
    struct View {
        simd::Float8 distance_squared;
        simd::Float8 distance;
        simd::Float8 along;
        simd::Float8 leaving;
        simd::Float8 highest;  ///< Of the light's box, above the patch.
        simd::Float8 lowest;
        simd::Mask8 possible;
    };

    [[gnu::always_inline]] View seen_from(const Patch& patch) const {
        const simd::Vec3x8 to_light = center_.minus(patch.center);
        View view;
        // The least distance keeps a patch at the very centre of a light from dividing by zero.
        view.distance_squared = simd::max(to_light.dot(to_light), 1e-4F * radius_squared_ + 1e-18F);
        view.distance = simd::sqrt(view.distance_squared);
        view.along = -axis_.dot(to_light);
        view.leaving = view.along + bias_ * view.distance + slack_ + steepness_ * patch.radius;
        const simd::Float8 height = patch.normal == vec3{0} ? view.distance : to_light.dot(patch.normal);
        const simd::Float8 extent = half_size_.dot(glm::abs(patch.normal) + patch.dip) +
                                    (patch.thickness + (horizon_slack + patch.dip) * view.distance);
        view.highest = height + extent;
        view.lowest = height - extent;
        view.possible = (view.leaving > 0) & (view.highest > 0) & (view.distance - patch.radius < range_);
        return view;
    }

    /// Close to a long light, it is the nearest part that counts, and not the centre. This is the light of an
    /// endless line, faded out as the patch leaves its side.
    [[gnu::always_inline]] simd::Float8 beside_strip(const Patch& patch, const View& view) const {
        const simd::Vec3x8 step = center_.minus(patch.center).absolute();
        const simd::Vec3x8 gap{simd::positive(step.x - half_size_.x), simd::positive(step.y - half_size_.y),
                               simd::positive(step.z - half_size_.z)};
        const simd::Float8 squared = gap.dot(gap) + strip_width_squared_ + square(patch.radius);
        const simd::Float8 inverse = 1 / simd::sqrt(squared);
        const simd::Float8 one = simd::Float8{} + 1;
        const simd::Float8 cosines =
            simd::min(view.leaving * inverse, one) * simd::min(view.highest * inverse, one);
        return intensity_ * cosines * inverse * simd::sqrt(radius_squared_) /
               (2 * radius_squared_ + 4 * squared);
    }

    /// The GGX lobe towards each light, widened by how large the light looks.
    [[gnu::always_inline]] simd::Float8 highlight(const Patch& patch, const simd::Float8& inverse,
                                                  const simd::Float8& cosine) const {
        const Patch::Gloss& gloss = patch.gloss;
        const simd::Vec3x8 to_light = center_.minus(patch.center);
        const float view_cosine = std::max(glm::dot(gloss.view, gloss.normal), 0.02F);
        const simd::Float8 half_squared =
            simd::max(2 + 2 * to_light.dot(gloss.view) * inverse, simd::Float8{} + 1e-4F);
        const simd::Float8 height = to_light.dot(gloss.normal) * inverse + view_cosine;
        const simd::Float8 aligned = simd::min(height * height / half_squared, simd::Float8{} + 1);
        const simd::Float8 width = simd::min(
            square(gloss.alpha) + (radius_squared_ + square(patch.radius)) * inverse * inverse / half_squared,
            simd::Float8{} + 1);
        const simd::Float8 denominator = (width - 1) * aligned + 1;
        const simd::Float8 rest = 1 - 0.5F * simd::sqrt(half_squared);
        const simd::Float8 fresnel =
            gloss.head_on + (gloss.grazing - gloss.head_on) * (rest * rest) * (rest * rest) * rest;
        // With Hammon's approximation of Smith's masking.
        const simd::Float8 masking =
            2 * (2 * (1 - gloss.alpha) * cosine * view_cosine + gloss.alpha * (cosine + view_cosine));
        return fresnel * width * cosine / (denominator * denominator * masking);
    }

    /// Weights and their sums stay positive and finite.
    static constexpr float least_importance = 1e-30F;
    static constexpr float greatest_importance = 1e30F;
    /// Covers rounding.
    static constexpr float horizon_slack = 2e-5F;

    simd::Vec3x8 center_;
    simd::Vec3x8 half_size_;
    simd::Vec3x8 axis_;
    simd::Float8 bias_{};
    simd::Float8 slack_{};
    simd::Float8 steepness_{};  ///< The most that the bound changes as the point moves by 1.
    simd::Float8 intensity_{};
    simd::Float8 radius_squared_{};
    simd::Float8 strip_reach_squared_{};  ///< 0 unless the light is long and narrow.
    simd::Float8 strip_width_squared_{};
    simd::Float8 range_{};
    simd::Float8 sure_bias_{};  ///< With `sure_slack_`, the like bound from below.
    simd::Float8 sure_slack_{};
};

std::vector<LightGroup> group_lights(std::span<const LightSummary> lights);

}  // namespace lamplight
