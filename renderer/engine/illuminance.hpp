#pragma once

#include "integrators/path_tracer.hpp"

namespace lamplight {

/// One thread's light meter. It follows paths, whatever the integrator, and clamps nothing.
class Illuminance {
public:
    /// A picture hides the light that a few bounces miss, and a figure does not. So unless the user has
    /// chosen their number, roulette alone ends a path.
    static int bounces_for(const RenderSettings& settings);

    Illuminance(const RenderContext& context, int bounces)
        : context_{context}, bounces_{bounces}, tracer_{context} {}
    explicit Illuminance(const RenderContext& context)
        : Illuminance{context, bounces_for(context.settings)} {}

    // Each gives one sample of lux for each item, valid until the next call. `run` is as in a `Batch`.
    std::span<const float> at(std::span<const Receiver> receivers, std::uint32_t run);
    /// At the first surface of each path, whatever its material; 0 where there is none.
    std::span<const float> where_seen(std::span<const Path> paths, std::uint32_t run);

    const RayTally& tally() const { return tracer_.tally(); }

private:
    const RenderContext& context_;
    int bounces_;
    PathTracer tracer_;
    std::vector<Receiver> receivers_;
    std::vector<std::size_t> seen_by_;
    std::vector<float> lux_;
    std::vector<float> seen_lux_;
};

}  // namespace lamplight
