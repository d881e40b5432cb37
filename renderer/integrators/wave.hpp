#pragma once

#include "integrators/light_weights.hpp"
#include "integrators/path.hpp"

namespace lamplight {

/// What the paths of one sample have found.
struct SampleSums {
    Color direct{0};  ///< Emitters in view, and their light after one bounce.
    Color indirect{0};
    Color emitted{0};  ///< The part of `direct` that is in view.
    Color albedo{0};   ///< These two are of the surface that it shows.
    vec3 normal{0};
    float alpha = 1;
    float distance = infinity;  ///< To its first surface.
    float listed = 0;           ///< Lights that may be visible from there.
    std::uint32_t traced = 0;   ///< Shadow rays, as in `ShadowRayCounts`.
    std::uint32_t blocked = 0;
    std::uint32_t culled = 0;
    std::uint32_t crossed = 0;  ///< A bit for each of `Batch::watched` that a ray has crossed.
};

/// What the samples of a batch have in common.
struct Batch {
    int bounces = 0;
    /// So many in a row are of one pixel or point, with one key and consecutive indices.
    std::uint32_t run = 1;
    std::uint32_t groups = 0;  ///< Light groups to keep apart.
    bool counts_listed = false;
    std::optional<float> draws;  ///< Of lights at a primary vertex, if not as many as a pixel deserves.
    bool only_bounced = false;   ///< The direct light of the first vertices is not wanted.
    bool roulette = true;        ///< And splitting. Otherwise each vertex has one ray.
    std::span<const Box> watched;
    /// Nonzero for the lights that straight rays leave out, as they are drawn in another way. May be empty.
    std::span<const std::uint8_t> splatted;
};

/// A batch of paths on its way through the stages. Each stage empties one queue and fills the next.
struct Wave {
    Batch batch;
    std::vector<Path> paths;
    std::vector<Hit> hits;  ///< Parallel to `paths`.
    std::vector<Arrival> arrivals;
    std::vector<Vertex> vertices;

    /// These last as long as the batch.
    std::vector<Weighing> weighings;
    std::vector<SampleSums> sums;
    std::vector<Color> group_sums;  ///< For each sample, the direct light of each group, then the indirect.
    std::vector<float> brightness;  ///< Of each run, about. Empty unless paths are guided.

    std::span<const Color> groups_of(std::size_t sample, bool direct) const {
        return std::span{group_sums}.subspan((2 * sample + (direct ? 0 : 1)) * batch.groups, batch.groups);
    }
    void watch(std::uint32_t sample, const Ray& ray, float distance) {
        for (std::size_t i = 0; i < batch.watched.size(); ++i)
            sums[sample].crossed |= (crosses(ray, distance, batch.watched[i]) ? 1U : 0U) << i;
    }
    void add_light(std::uint32_t sample, bool direct, int group, const Color& light) {
        (direct ? sums[sample].direct : sums[sample].indirect) += light;
        if (batch.groups > 0) group_sums[(2 * sample + (direct ? 0 : 1)) * batch.groups + group] += light;
    }
};

}  // namespace lamplight
