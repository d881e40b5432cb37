#pragma once

#include "irradiance/irradiance_cache.hpp"
#include "irradiance/record_lookup.hpp"

namespace lamplight {

/// One thread's use of the irradiance cache: paths end at its surfels.
class SurfelEnds : public LightCache {
public:
    SurfelEnds(const Scene& scene, const IrradianceCache& cache)
        : groups_{scene.groups.size()},
          light_{cache.light()},
          reader_{scene, cache.surfels(), light_.trusts} {}
    void end_paths(Wave& wave) override;

private:
    std::size_t groups_;
    const SurfelLight& light_;
    SurfelReader reader_;
};

/// The same, and with `records` the matte surfaces in view take their bounced light from those.
class CachedLight final : public SurfelEnds {
public:
    CachedLight(const RenderContext& context, const IrradianceCache& cache, RecordCache* records)
        : SurfelEnds{context.world.scene(), cache}, for_records_{context.world.scene(), cache} {
        if (records != nullptr) lookup_.emplace(context, *records, &for_records_);
    }

    void light_vertices(Wave& wave) override {
        if (lookup_) lookup_->light_vertices(wave);
    }
    RayTally tally() const { return lookup_ ? lookup_->tally() : RayTally{}; }

private:
    SurfelEnds for_records_;
    std::optional<RecordLookup> lookup_;
};

}  // namespace lamplight
