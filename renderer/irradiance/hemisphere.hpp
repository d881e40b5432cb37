/// The irradiance at a point and its gradients, from stratified samples of the hemisphere.
/// After Ward and Heckbert, "Irradiance Gradients" (1992).
#pragma once

#include <functional>
#include <span>

#include "guiding/lobe_mixture.hpp"
#include "integrators/indirect_light.hpp"
#include "sampling/warp.hpp"

namespace lamplight {

/// Fills in the arrivals from the given directions.
using TraceArrivals = std::function<void(std::span<const vec3>, std::span<Arrival>, std::uint64_t key)>;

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
    /// The same without the guide, which is what a path that comes this way has to expect.
    float unguided_variance = 0;
    float openness = 0;  ///< The share of the strata that meet no surface.
};

/// Takes about `rays` strata. Nothing counts as nearer than `least_distance`, which keeps the gradient
/// finite in a corner.
HemisphereSum sum_hemisphere(const vec3& normal, int rays, const GatherGuide& guide, float least_distance,
                             std::uint64_t key, const TraceArrivals& trace);

}  // namespace lamplight
