#pragma once

#include <span>

#include "scene/scene.hpp"

namespace lamplight {

/// A point at which illuminance is measured, in the world's space. It casts no shadow.
struct Probe {
    vec3 origin;
    vec3 normal;

    /// Enough to clear a surface that it lies in.
    float offset() const { return 1e-5F + 0x1p-18F * max_component(glm::abs(origin)); }
    vec3 ray_origin() const { return origin + offset() / 2 * normal; }
};

/// For each point of the sensors in turn.
inline std::vector<Probe> probes_of(std::span<const Sensor> sensors, const dvec3& origin) {
    std::vector<Probe> probes;
    for (const Sensor& sensor : sensors) {
        for (int i = 0; i < sensor.size(); ++i)
            probes.push_back({sensor.position(i) - origin, sensor.normal});
    }
    return probes;
}

}  // namespace lamplight
