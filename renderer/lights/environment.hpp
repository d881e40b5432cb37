#pragma once

#include "lights/light_sample.hpp"
#include "sampling/distribution.hpp"
#include "scene/scene.hpp"

namespace lamplight {

/// The light from beyond the scene.
class Environment {
public:
    explicit Environment(const Scene& scene);

    bool is_black() const { return lamplight::is_black(scale_); }
    /// An even sky is not: the BSDF's own samples are the best for it.
    bool is_sampled() const { return !rows_.empty(); }

    Color radiance(const vec3& direction) const;
    /// A direction.
    vec3 sample(vec2 u) const;
    float pdf(const vec3& direction) const;

private:
    vec2 to_image(const vec3& direction) const;

    Color scale_;
    float turns_;  ///< About Y.
    const Image* image_ = nullptr;
    ivec2 cells_{0};
    std::vector<Distribution> rows_;
    Distribution by_row_;
};

}  // namespace lamplight
