#pragma once

#include "irradiance/record_reader.hpp"

namespace lamplight {

/// Bounced light for the matte surfaces that one thread's camera paths show: records interpolated across
/// levels, coarse to fine.
class RecordLookup {
public:
    RecordLookup(const RenderContext& context, RecordCache& cache, LightCache* ends)
        : world_{context.world}, controls_{cache.controls()}, reader_{context, cache, ends} {}

    /// As `LightCache::light_vertices`.
    void light_vertices(Wave& wave);
    const RayTally& tally() const { return reader_.tally(); }

private:
    struct Estimate {
        Site point;
        Color irradiance{0};  ///< Already weighted by `coverage`.
        float coverage = 0;   ///< The path tracer finds the rest.
        vec3 rotation{0};     ///< Relative, as in a record.
    };
    Estimate interpolate(const Site& point, float footprint);

    const World& world_;
    const RecordControls& controls_;
    RecordReader reader_;
};

}  // namespace lamplight
