#pragma once

#include "irradiance/irradiance_lookup.hpp"

namespace lamplight {

/// One thread's use of the irradiance cache.
class CachedLight final : public LightCache {
public:
    CachedLight(const RenderContext& context, IrradianceCache& records)
        : lookup_{context, records, nullptr} {}

    void light_vertices(Wave& wave) override { lookup_.light_vertices(wave); }
    const RayTally& tally() const { return lookup_.tally(); }

private:
    IrradianceLookup lookup_;
};

}  // namespace lamplight
