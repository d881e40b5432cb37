#pragma once

#include "integrators/light_choice.hpp"
#include "integrators/shadow_rays.hpp"

namespace lamplight {

/// Next-event estimation for one thread.
class DirectLight {
public:
    DirectLight(const RenderContext& context, RunSampler& sampler)
        : context_{context}, sampler_{sampler}, rays_{context} {}

    /// Samples the lights at the vertices of the patch that `choice` was prepared for. The light has
    /// reached their sums once `flush` returns, or at once if the rays are not `coherent`.
    void sample(std::span<const Vertex> vertices, const LightChoice& choice, bool coherent);
    void flush() { rays_.flush(); }

    const ShadowTally& tally() const { return rays_.tally(); }

private:
    void sample_all(std::span<const Vertex> vertices, const LightChoice& choice);
    void sample_chosen(std::span<const Vertex> vertices, const LightChoice& choice);
    void sample_distant(std::span<const Vertex> vertices);
    void connect(const Vertex& vertex, const LightSample& sample, std::uint32_t light, float rate);

    const RenderContext& context_;
    RunSampler& sampler_;
    ShadowRays rays_;
    bool in_packets_ = false;
};

}  // namespace lamplight
