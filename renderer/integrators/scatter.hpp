#pragma once

#include "integrators/guide.hpp"
#include "integrators/wave.hpp"

namespace lamplight {

/// From vertices to the next wave's paths: none, one or several for each.
class Scatter {
public:
    explicit Scatter(const RenderContext& context) : context_{context} {}
    void operator()(Wave& wave);

private:
    struct Branch {
        std::uint32_t vertex;
        float weight;
        Sequence sequence;
    };

    void split(Wave& wave);
    void sample_directions(Wave& wave);

    const RenderContext& context_;
    std::vector<Branch> branches_;
    PointBatch points_;
    Guide guide_;
};

/// Appends the path that leaves `vertex` as `sample` says, unless it ends there. It has `weight` of the
/// vertex's path, and goes on from `sequence`.
void leave(const RenderContext& context, const Vertex& vertex, const BsdfSample& sample, float weight,
           Sequence sequence, std::vector<Path>& paths);

/// Leaves by all that a smooth surface reflects and transmits: near the camera by both, and later by one.
void leave_sharply(const RenderContext& context, const Vertex& vertex, std::vector<Path>& paths);

}  // namespace lamplight
