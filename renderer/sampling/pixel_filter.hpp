#pragma once

#include <array>

#include "scene/settings.hpp"

namespace lamplight {

/// Places a pixel's samples with the density of its filter (Ernst, Stamminger and Greiner, 2006).
/// Unlike splatting, that leaves neighbouring pixels independent, as a denoiser assumes.
class FilterSampler {
public:
    explicit FilterSampler(PixelFilter filter);

    /// From the pixel's top left corner.
    vec2 sample(vec2 u) const { return is_box_ ? u : vec2{invert(u.x), invert(u.y)}; }

    /// Of those samples along either axis, this far from the pixel's centre.
    float density(float offset) const;

    /// Of both smooth filters, in pixels.
    static constexpr float radius = 1.5F;

private:
    static constexpr int steps = 1024;

    float invert(float u) const {
        const float position = u * steps;
        const auto step = static_cast<int>(position);
        return glm::mix(quantiles_[step], quantiles_[step + 1], position - static_cast<float>(step));
    }

    bool is_box_;
    std::array<float, steps + 1> quantiles_{};
    std::array<float, steps> densities_{};
};

}  // namespace lamplight
