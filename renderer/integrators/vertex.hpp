#pragma once

#include "culling/light_culling.hpp"
#include "materials/bsdf.hpp"
#include "sampling/pixel_filter.hpp"

namespace lamplight {

/// What every path of a frame reads.
struct Stage {
    const World& world;
    const LightSet& lights;
    const LightCulling* culling;  ///< Null when it is off.
    const RenderSettings& settings;
    const FilterSampler& filter;
    bool audit = false;
    const std::atomic<bool>* stop = nullptr;  ///< As in `Control`.
};

/// The dimensions of the sampler that one step of a path uses. Dimension 0 places the pixel sample.
enum class Use : std::uint32_t {
    choice,     ///< Of a light, and of a veil on the way here.
    light,      ///< The point on it.
    direction,  ///< Of the next ray.
    lobe,       ///< And the roulette.
};

inline std::uint32_t dimension_of(int step, Use use) {
    return 1 + 4 * step + static_cast<std::uint32_t>(use);
}

/// A point where a path scatters.
struct Vertex {
    Surface surface;
    Bsdf bsdf;
    vec3 origin;  ///< Of rays on the viewer's side.
    Color throughput;
    Color* sum;  ///< Where the light that is sampled here goes.
    int lane;
    int step;
    std::uint32_t list = 0;  ///< Of the lights that may be visible.
    float cached = 0;        ///< The share of its diffuse indirect light that came from a cache.
    bool cullable = false;
    bool shares_light = true;  ///< A BSDF sample looks for light too, so the two are weighed by MIS.

    /// Zero where light from behind counts too.
    vec3 horizon() const { return bsdf.spreads_through() ? vec3{0} : surface.normal; }
    bool faces(const vec3& direction) const {
        return glm::dot(direction, surface.normal) > 0 || bsdf.spreads_through();
    }
};

}  // namespace lamplight
