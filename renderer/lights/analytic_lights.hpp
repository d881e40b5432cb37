/// The lights that have no triangles. Each takes a `Light` whose position is in the world's space.
#pragma once

#include "lights/light_bounds.hpp"
#include "lights/light_sample.hpp"
#include "scene/scene.hpp"

namespace lamplight {

/// A point or a spot.
class PointLight {
public:
    explicit PointLight(const Light& light);

    LightSample sample(const vec3& from, vec2 u) const;
    LightProfile profile() const;

private:
    vec3 position_;
    vec3 direction_;
    Color intensity_;
    float range_;
    float cos_inner_ = -1;
    float cos_outer_ = -2;
};

class SphereLight {
public:
    explicit SphereLight(const Light& light)
        : center_{light.position}, radius_{light.radius}, radiance_{light.strength} {}

    /// Uniform in the cone that the sphere fills.
    LightSample sample(const vec3& from, vec2 u) const;
    float pdf(const vec3& from) const;
    LightProfile profile() const;

private:
    vec3 center_;
    float radius_;
    Color radiance_;
};

struct Sun {
    vec3 towards;  ///< From the scene to the sun.
    Color irradiance;
};

}  // namespace lamplight
