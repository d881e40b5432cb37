#pragma once

#include <functional>

#include "integrators/direct_light.hpp"
#include "integrators/locate.hpp"
#include "integrators/scatter.hpp"

namespace lamplight {

/// Knows light that paths would otherwise have to find.
class LightCache {
public:
    virtual ~LightCache() = default;
    /// Adds what it knows of the arrivals to their sums, and drops those that need not go on.
    virtual void end_paths(Wave& /*wave*/) {}
    /// Adds the bounced light of the vertices that it knows, and takes their bounces away.
    virtual void light_vertices(Wave& /*wave*/) {}
};

/// A place at which irradiance is wanted.
struct Receiver {
    Surface surface;
    vec3 normal;  ///< That of shading.
    Sequence sequence;
    float spacing = 0;  ///< Receivers this close to each other may share a choice of lights.

    /// One that lies on nothing.
    static Receiver at(const Probe& probe, Sequence sequence);
};

/// One thread's path tracer. It knows nothing of cameras. Paths go through its stages in batches, and what
/// becomes of one depends on nothing outside its batch.
class PathTracer {
public:
    /// Without a cache it is unbiased.
    explicit PathTracer(const RenderContext& context, LightCache* cache = nullptr)
        : context_{context}, cache_{cache}, locate_{context}, direct_light_{context}, scatter_{context} {}

    /// The light that comes back along each path's ray. The wave has sums for each, until the next call.
    const Wave& radiance(std::span<const Path> paths, const Batch& batch);
    /// The same for the irradiance over pi, which is the radiance of a white, matte surface.
    const Wave& irradiance(std::span<const Receiver> receivers, const Batch& batch);

    /// Follows the paths without sampling lights. `step` finds each wave's hits and vertices, and makes the
    /// next wave's paths, as `scatter` does.
    const Wave& walk(std::span<const Path> paths, const Batch& batch, const std::function<void(Wave&)>& step);
    void scatter(Wave& wave) { scatter_(wave); }
    void scatter_guided(Wave& wave) {
        locate_(wave);
        scatter_(wave);
    }

    const RayTally& tally() const { return tally_; }

private:
    void start(std::size_t samples, const Batch& batch);
    void launch(std::span<const Path> paths, const Batch& batch);
    /// From paths to vertices.
    void advance();
    /// From vertices to the ends of their paths.
    const Wave& finish();

    const RenderContext& context_;
    LightCache* cache_;
    Wave wave_;
    std::vector<Ray> rays_;
    std::vector<Sequence> chances_;
    Locate locate_;
    DirectLight direct_light_;
    Scatter scatter_;
    RayTally tally_;
};

}  // namespace lamplight
