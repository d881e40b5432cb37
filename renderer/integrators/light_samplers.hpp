/// The ways to choose the local lights that a patch's vertices sample: `--light-sampler`.
#pragma once

#include <variant>

#include "integrators/patches.hpp"
#include "integrators/wave.hpp"

namespace lamplight {

struct LightDraw {
    std::uint32_t vertex;
    std::uint32_t light;
    /// How often it is drawn there. 0 if it is proven hidden, and sampled only to count the ray that is
    /// saved.
    float rate;
    float nominal_rate;  ///< For MIS; see `Weighing`.
    Sequence point;
};

/// What a sampler is given for one patch, and where it leaves its choice.
struct LightRequest {
    const RenderContext& context;
    Wave& wave;
    std::span<const std::uint32_t> members;
    LightWeights::Lists lists;
    Weighing& weighing;
    std::vector<LightDraw>& draws;

    const Vertex& leader() const { return wave.vertices[members[0]]; }
};

/// Every light. The pixels are the same with culling as without.
struct AllLights {
    static constexpr bool joins_vertices = false;
    /// Returns how many rays it knows to be saved without drawing them.
    std::uint32_t choose(const LightRequest& request) const;
};

/// One light from a tree of them.
struct TreeOfLights {
    static constexpr bool joins_vertices = false;
    std::uint32_t choose(const LightRequest& request) const;
};

/// Several at a primary vertex and one later, by their weights.
class WeighedLights {
public:
    static constexpr bool joins_vertices = true;
    explicit WeighedLights(const LightSet& lights) : weights_{lights} {}
    std::uint32_t choose(const LightRequest& request);

private:
    void weigh(const LightRequest& request, unsigned run);
    void lay_combs(const LightRequest& request);
    void draw(const LightRequest& request, unsigned run) const;

    LightWeights weights_;
    std::vector<LightWeights::Comb> combs_;
    std::vector<LightWeights::Comb> unsorted_;
    std::vector<std::uint32_t> bucket_ends_;
};

using LightSampler = std::variant<AllLights, TreeOfLights, WeighedLights>;
LightSampler make_light_sampler(const RenderContext& context);

/// The `LightDraw::nominal_rate` that this light had, or would have had.
float light_rate(const RenderContext& context, const Weighing& weighing, std::uint32_t light);

}  // namespace lamplight
