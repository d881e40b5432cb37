/// The irradiance at a point and its gradients, from stratified samples of the hemisphere.
/// After Ward and Heckbert, "Irradiance Gradients" (1992).
#pragma once

#include <functional>
#include <span>

#include "guiding/lobe_mixture.hpp"
#include "sampling/warp.hpp"

namespace lamplight {

/// What one gather ray brings back.
struct Gathered {
    Color radiance{0};
    float distance = infinity;
};

/// Fills in the arrivals from the given directions.
using TraceGatherRays = std::function<void(std::span<const vec3>, std::span<Gathered>, std::uint64_t key)>;

/// Bright patches get rays of their own, since the strata might miss them.
struct GatherGuide {
    const LobeMixture* lobes = nullptr;
    float share = 0;  ///< Its rays, for each of the hemisphere's.
};

/// The scalars and gradients are those of the mean of the three channels.
struct HemisphereSum {
    Color irradiance{0};
    vec3 translation{0};  ///< The change for a step along the surface.
    vec3 rotation{0};     ///< The change for a step of the normal's tip.
    /// Irradiance over squared distance, summed. It bounds the Hessian, up to a constant.
    float curvature = 0;
    /// Of `irradiance`, had it been taken from a single ray.
    float variance = 0;
};

/// Takes about `rays` strata. Nothing counts as nearer than `least_distance`, which keeps the gradient
/// finite in a corner.
HemisphereSum sum_hemisphere(const vec3& normal, int rays, const GatherGuide& guide, float least_distance,
                             std::uint64_t key, const TraceGatherRays& trace);

}  // namespace lamplight
