#pragma once

#include "irradiance/record_reader.hpp"

namespace lamplight {

/// Indirect light for one thread's camera paths: records interpolated across levels, coarse to fine.
class IrradianceLookup final : public IndirectLight {
public:
    IrradianceLookup(const RenderContext& context, IrradianceCache& cache, const CameraRays& camera);

    void start_run() override { last_.reset(); }
    CachedLight at(const Vertex& vertex, const vec3& wo, float path_length) override;

    ShadowTally tally() const;

private:
    /// Indirect light for gather rays. Their own averaging hides seams, so one coarse record will do.
    class ForGatherRays final : public IndirectLight {
    public:
        explicit ForGatherRays(IrradianceLookup& owner) : owner_{owner} {}
        void start_run() override {}
        CachedLight at(const Vertex& vertex, const vec3& wo, float path_length) override;

    private:
        IrradianceLookup& owner_;
    };

    struct Estimate {
        Site point;
        CachedLight light;
        vec3 rotation{0};  ///< Relative, as in a record.
    };

    Estimate interpolate(const Site& point, float footprint);

    const World& world_;
    const IrradianceControls& controls_;
    const CameraRays& camera_;
    ForGatherRays for_gather_rays_{*this};
    RecordReader second_;
    RecordReader first_;
    std::optional<Estimate> last_;  ///< Most samples of a pixel can share one.
};

}  // namespace lamplight
