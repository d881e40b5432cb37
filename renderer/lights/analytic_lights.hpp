/// The lights that have no triangles. Each refers to a `Light` whose position is in the world's space.
#pragma once

#include <span>

#include "lights/light_bounds.hpp"
#include "lights/light_sample.hpp"
#include "scene/scene.hpp"

namespace lamplight {

/// A point or a spot.
class PointLight {
public:
    explicit PointLight(const Light& light);

    LightSample sample(const vec3& from, vec2 u) const;
    LightSummary summary() const;

private:
    vec3 position_;
    vec3 direction_;
    Color intensity_;
    float range_;
    float cos_inner_ = -1;
    float cos_outer_ = -2;
    const Light* light_;
};

class SphereLight {
public:
    explicit SphereLight(const Light& light)
        : center_{light.position}, radius_{light.radius}, radiance_{light.strength}, light_{&light} {}

    /// Uniform in the cone that the sphere fills.
    LightSample sample(const vec3& from, vec2 u) const;
    float pdf(const vec3& from) const;
    /// Of a ray that has hit it, and is not on its way out.
    Color radiance(const Ray& ray, float distance) const;
    LightSummary summary() const;

private:
    vec3 center_;
    float radius_;
    Color radiance_;
    const Light* light_;
};

/// The light between its steps.
Light light_at(std::span<const Light> steps, float time);

/// A point, spot or sphere that moves while the shutter is open.
class BlurredLight {
public:
    explicit BlurredLight(std::span<const Light> steps) : steps_{steps} {}

    LightSample sample(const vec3& from, vec2 u, float time) const;
    LightSummary summary() const;

private:
    std::span<const Light> steps_;
};

class Sun {
public:
    /// `steps` is empty unless it moves while the shutter is open.
    Sun(const Light& light, std::span<const Light> steps);

    /// Uniform in its disk.
    LightSample sample(vec2 u, float time) const;
    /// What a ray that leaves the scene sees of it, as the `weight` of a sample of density `pdf`.
    LightSample look(const Ray& ray) const;
    bool has_size() const { return versine_ > 0; }

    vec3 towards;  ///< From the scene to its centre.
    Color irradiance;
    float spread;  ///< No sample strays farther from `towards`, in radians.
    bool visible;
    int group;

private:
    vec3 center_at(float time) const;
    LightSample along(const vec3& direction) const;

    std::span<const Light> steps_;
    float versine_;
};

}  // namespace lamplight
