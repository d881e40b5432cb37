#pragma once

#include "core/blob_store.hpp"
#include "core/statistics.hpp"
#include "irradiance/lighting_change.hpp"
#include "irradiance/surfel_light.hpp"

namespace lamplight {

/// The light on the surfaces that a shot's bounce rays come to. It is gathered once, in the lighting of one
/// frame. Any other frame starts from that, so none depends on those that were rendered before it.
class IrradianceCache {
public:
    /// The world must be posed at `frame`. It is loaded from `store`, or gathered and saved there, under a
    /// key that begins with `key`.
    IrradianceCache(const RenderContext& context, int frame, const Viewers& viewers, BlobStore* store,
                    Digest key, const Control& control);

    /// Follows the lighting to that of `frame`, at which the world must be posed.
    void update(const RenderContext& context, int frame, const Control& control);

    const Surfels& surfels() const { return placed_.surfels; }
    const SurfelLight& light() const { return light_.value(); }
    const IrradianceStatistics& statistics() const { return statistics_; }

private:
    std::vector<std::uint32_t> directly_stale(const RenderContext& context, const LightingState& now,
                                              std::span<const Color> gains) const;

    std::size_t groups_;
    std::vector<Box> watched_;
    GatherPlan plan_;
    LightingState first_state_;
    PlacedSurfels placed_;
    Gathering first_{0, 0};
    std::optional<SurfelLight> light_;
    IrradianceStatistics statistics_;
};

}  // namespace lamplight
