#include "irradiance/irradiance_lookup.hpp"

#include <utility>

namespace lamplight {
namespace {

/// The weights of a level's records add up to about 2.3 on a plane. With this much, no finer level is
/// needed; the finest makes do with the second, and leaves what it lacks to the path tracer.
constexpr float enough_weight = 1;
constexpr float least_weight = 0.02F;

/// A sample shares the last one's estimate within this many pixels, and this cosine of its normal.
constexpr float shared_pixels = 2;
constexpr float shared_cosine = 0.99F;

/// 1 for a level whose radius is below 2 to the `limit`, 0 for one well above. The ramp is what lets a
/// moving camera change level without a jump.
float is_within(int level, float limit) {
    return std::clamp(2 * (limit - static_cast<float>(level)) + 1.5F, 0.0F, 1.0F);
}

/// 1 if a record that is good within `radius` may reach as far as `reach`; 0 if half as far is too much.
float trust(float radius, float reach) {
    return std::clamp(2 * radius / reach - 1, 0.0F, 1.0F);
}

Color extrapolate(const Record& record, const Site& point) {
    const float change = glm::dot(record.translation, point.origin - record.site.origin) +
                         glm::dot(record.rotation, point.normal - record.site.normal);
    return record.irradiance * (1 + std::clamp(change, -0.8F, 0.8F));
}

}  // namespace

IrradianceLookup::IrradianceLookup(const RenderContext& context, IrradianceCache& cache,
                                   const CameraRays& camera)
    : world_{context.world},
      controls_{cache.controls()},
      camera_{camera},
      second_{context, cache, 1, nullptr},
      first_{context, cache, 0, &for_gather_rays_} {}

CachedLight IrradianceLookup::at(const Vertex& vertex, const vec3& wo, float path_length) {
    const Site point{vertex.origin, vertex.surface.normal};
    // The side of a square with the area that a pixel covers here.
    const float footprint =
        camera_.pixel_width(path_length) / std::sqrt(std::max(glm::dot(wo, point.normal), 0.02F));
    if (!(footprint > 0)) return {};
    if (!last_ || glm::distance(last_->point.origin, point.origin) > shared_pixels * footprint ||
        glm::dot(last_->point.normal, point.normal) < shared_cosine) {
        last_ = interpolate(point, footprint);
    }
    // Turning to the shading normal keeps curved surfaces smooth and normal maps sharp.
    const float turn = glm::dot(last_->rotation, vertex.bsdf.normal() - last_->point.normal);
    return {last_->light.irradiance * (1 + std::clamp(turn, -0.8F, 0.8F)), last_->light.coverage};
}

IrradianceLookup::Estimate IrradianceLookup::interpolate(const Site& point, float footprint) {
    const float finest = std::log2(controls_.min_spacing * footprint);
    const float coarsest = std::log2(controls_.max_spacing * footprint);
    Estimate estimate{point};
    float forced = 0;  // At the finest level, a record is used even beyond its radius.
    for (auto level = static_cast<int>(std::ceil(coarsest)); forced < 1 && estimate.light.coverage < 0.999F;
         --level) {
        if (is_within(level, coarsest) == 0) continue;
        forced = is_within(level, finest);
        const float reach = std::ldexp(1.0F, level);
        Color irradiance{0};
        vec3 rotation{0};
        float total = 0;
        for (const RecordReader::Neighbour& neighbour :
             first_.neighbours(point, level, RecordReader::Search::cells_around)) {
            const float clear = forced < 1 ? trust(first_.clear_radius(neighbour), reach) : 1;
            if (std::max(clear, forced) == 0 || !are_connected(world_, neighbour.record->site, point))
                continue;
            const Record& record = first_.gathered(neighbour);
            const float weight =
                neighbour.weight * std::max(std::min(clear, trust(record.radius, reach)), forced);
            irradiance += weight * extrapolate(record, point);
            rotation += weight * record.rotation;
            total += weight;
        }
        if (total == 0) continue;
        const float filled = std::min(total / (forced < 1 ? 2 * enough_weight - forced : least_weight), 1.0F);
        const float share = (1 - estimate.light.coverage) * filled * is_within(level, coarsest);
        estimate.light.irradiance += share / total * irradiance;
        estimate.rotation += share / total * rotation;
        estimate.light.coverage += share;
    }
    if (estimate.light.coverage >= 0.999F)
        estimate.light = {estimate.light.irradiance / estimate.light.coverage, 1};
    return estimate;
}

CachedLight IrradianceLookup::ForGatherRays::at(const Vertex& vertex, const vec3& /*wo*/, float path_length) {
    const Site point{vertex.origin, vertex.surface.normal};
    // Every other level only, so that more gather rays share each record.
    const float reach = std::max(2 * owner_.first_.radius_in_progress(), path_length / 6);
    const auto neighbours = owner_.second_.neighbours(
        point, 2 * static_cast<int>(std::round(std::log2(reach) / 2)), RecordReader::Search::own_cell);
    for (int attempt = 0; attempt < 2 && !neighbours.empty(); ++attempt) {
        RecordReader::Neighbour& best =
            *std::ranges::max_element(neighbours, {}, &RecordReader::Neighbour::weight);
        if (std::exchange(best.weight, 0) == 0) break;
        if (are_connected(owner_.world_, best.record->site, point))
            return {extrapolate(owner_.second_.gathered(best), point), 1};
    }
    return {};
}

ShadowTally IrradianceLookup::tally() const {
    ShadowTally tally = first_.tally();
    tally += second_.tally();
    return tally;
}

}  // namespace lamplight
