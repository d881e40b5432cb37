#include "irradiance/record_lookup.hpp"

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

void RecordLookup::light_vertices(Wave& wave) {
    // Most samples of a pixel can share one.
    std::optional<Estimate> last;
    for (Vertex& vertex : wave.vertices) {
        Path& path = vertex.path;
        const Bsdf& bsdf = vertex.bsdf();
        if (path.sharpness == Sharpness::scattered || path.bounces_left <= 0 || !bsdf.is_lambertian() ||
            !bsdf.is_non_specular())
            continue;
        const Site point{vertex.origin, vertex.surface.normal};
        // The side of a square with the area that a pixel covers here.
        const float footprint =
            path.cone.width / std::sqrt(std::max(-glm::dot(path.ray.direction, point.normal), 0.02F));
        if (!(footprint > 0)) continue;
        if (!last || glm::distance(last->point.origin, point.origin) > shared_pixels * footprint ||
            glm::dot(last->point.normal, point.normal) < shared_cosine)
            last = interpolate(point, footprint);
        if (!(path.sequence.fork(Use::cache).number() < last->coverage)) continue;

        // Turning to the shading normal keeps curved surfaces smooth and normal maps sharp.
        const float turn =
            std::clamp(glm::dot(last->rotation, bsdf.normal() - last->point.normal), -0.8F, 0.8F);
        wave.add_light(path.sample, false, 0,
                       path.throughput * bsdf.diffuse_albedo() * last->irradiance *
                           ((1 + turn) / (pi * last->coverage)));
        path.bounces_left = 0;
    }
}

RecordLookup::Estimate RecordLookup::interpolate(const Site& point, float footprint) {
    const float finest = std::log2(controls_.min_spacing * footprint);
    const float coarsest = std::log2(controls_.max_spacing * footprint);
    Estimate estimate{point};
    float forced = 0;  // At the finest level, a record is used even beyond its radius.
    for (auto level = static_cast<int>(std::ceil(coarsest)); forced < 1 && estimate.coverage < 0.999F;
         --level) {
        if (is_within(level, coarsest) == 0) continue;
        forced = is_within(level, finest);
        const float reach = std::ldexp(1.0F, level);
        Color irradiance{0};
        vec3 rotation{0};
        float total = 0;
        for (const RecordReader::Neighbour& neighbour : reader_.neighbours(point, level)) {
            const float clear = forced < 1 ? trust(reader_.clear_radius(neighbour), reach) : 1;
            if (std::max(clear, forced) == 0 || !are_connected(world_, neighbour.record->site, point))
                continue;
            const Record& record = reader_.gathered(neighbour);
            const float weight =
                neighbour.weight * std::max(std::min(clear, trust(record.radius, reach)), forced);
            irradiance += weight * extrapolate(record, point);
            rotation += weight * record.rotation;
            total += weight;
        }
        if (total == 0) continue;
        const float filled = std::min(total / (forced < 1 ? 2 * enough_weight - forced : least_weight), 1.0F);
        const float share = (1 - estimate.coverage) * filled * is_within(level, coarsest);
        estimate.irradiance += share / total * irradiance;
        estimate.rotation += share / total * rotation;
        estimate.coverage += share;
    }
    if (estimate.coverage >= 0.999F) estimate.irradiance /= std::exchange(estimate.coverage, 1);
    return estimate;
}

}  // namespace lamplight
