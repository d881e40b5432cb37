#pragma once

#include <cstddef>
#include <cstdint>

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
    ShadowRayCounts operator-(const ShadowRayCounts& earlier) const {
        return {traced - earlier.traced, blocked - earlier.blocked, culled - earlier.culled,
                wrongly_culled - earlier.wrongly_culled};
    }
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
