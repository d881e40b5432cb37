#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace lamplight {

struct ShadowRayCounts {
    std::uint64_t traced = 0;
    std::uint64_t blocked = 0;         ///< Traced, and hit something.
    std::uint64_t culled = 0;          ///< Would have been traced without culling.
    std::uint64_t wrongly_culled = 0;  ///< Culled, yet clear. Only an audit looks for these.

    ShadowRayCounts& operator+=(const ShadowRayCounts& other) {
        traced += other.traced;
        blocked += other.blocked;
        culled += other.culled;
        wrongly_culled += other.wrongly_culled;
        return *this;
    }
};

/// What some paths have cost.
struct RayTally {
    ShadowRayCounts shadow_rays;
    std::vector<ShadowRayCounts> by_light;  ///< Empty unless auditing.
    std::uint64_t bounce_rays = 0;
    std::uint64_t lost_samples = 0;  ///< They were not finite, and count as black.

    RayTally& operator+=(const RayTally& other) {
        shadow_rays += other.shadow_rays;
        if (by_light.size() < other.by_light.size()) by_light.resize(other.by_light.size());
        for (std::size_t i = 0; i < other.by_light.size(); ++i) by_light[i] += other.by_light[i];
        bounce_rays += other.bounce_rays;
        lost_samples += other.lost_samples;
        return *this;
    }
};

struct IrradianceStatistics {
    bool from_cache = false;
    std::size_t surfels = 0;
    std::size_t gathered = 0;  ///< How often one was gathered, over all frames.
};

struct VisibilityStatistics {
    bool enabled = false;  ///< False when culling is off, or was not expected to pay.
    bool from_cache = false;
    int lights_computed = 0;  ///< Passes that were run, not loaded.
    int octree_depth = 0;
    int keep_levels = 0;
    std::size_t octree_bytes = 0;  ///< Freed after the pass.
    std::size_t bytes = 0;         ///< Kept while rendering.
    double seconds = 0;
};

}  // namespace lamplight
