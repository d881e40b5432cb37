#pragma once

#include "integrators/light_samplers.hpp"
#include "integrators/shadow_rays.hpp"

namespace lamplight {

/// Next-event estimation: choose lights for the vertices of a wave, sample them, and trace the shadow rays.
class DirectLight {
public:
    explicit DirectLight(const RenderContext& context)
        : context_{context}, sampler_{make_light_sampler(context)}, shadow_rays_{context} {}

    void sample(Wave& wave, RayTally& tally);

private:
    void choose_lights(Wave& wave, std::span<const std::uint32_t> members, RayTally& tally);
    void sample_chosen(Wave& wave, RayTally& tally);
    void sample_suns(Wave& wave, RayTally& tally);
    void sample_sky(Wave& wave, RayTally& tally);
    /// Queues the shadow ray, if the sample is worth one.
    void connect(Wave& wave, const LightDraw& draw, const LightSample& sample, RayTally& tally);

    const RenderContext& context_;
    LightSampler sampler_;
    Patches patches_;
    std::vector<LightList> lists_;
    std::vector<LightDraw> draws_;
    PointBatch points_;
    ShadowRays shadow_rays_;
};

}  // namespace lamplight
