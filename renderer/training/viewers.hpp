#pragma once

#include "geometry/camera_rays.hpp"
#include "geometry/probe.hpp"
#include "integrators/path.hpp"

namespace lamplight {

/// Whom a pre-pass serves: the probes if there are any, and else some views of the camera.
struct Viewers {
    std::span<const CameraRays> views;
    std::span<const Probe> probes;

    const Probe& probe_of(std::uint32_t index) const { return probes[mix(index, 4) % probes.size()]; }

    /// One of an endless sequence that covers what they see. From a probe it has made a bounce.
    Path path(std::uint32_t index, Glass glass) const {
        const Sequence sequence = Sequence::of(mix(index, 1), 0);
        if (probes.empty()) {
            const auto count = static_cast<std::uint32_t>(views.size());
            const CameraRays& view = views[index % count];
            return {view.ray(sobol(index / count, mix(index % count, 0)) * vec2{view.size()}), sequence,
                    view.cone()};
        }
        const Probe& probe = probe_of(index);
        const vec3 direction =
            Frame{probe.normal}.to_world(sample_cosine_hemisphere(sobol(index, mix(0, 0))));
        return Path::gathering({probe.ray_origin(), direction}, sequence, glass);
    }
};

}  // namespace lamplight
