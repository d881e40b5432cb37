#include "irradiance/record_reader.hpp"

namespace lamplight {
namespace {

constexpr int probe_rays = 48;

constexpr int least_rays = 16;

/// Of the allowed error, the part that noise may take. Noise shows as splotches, so it gets little.
constexpr float noise_share = 0.3F;

/// Extrapolating with gradients leaves an error that grows with the square of the step over the distance
/// to the surroundings. This is the step that keeps it to `error`.
float allowed_step(float distance, float error) {
    return 2.5F * std::sqrt(error) * distance;
}

}  // namespace

std::span<RecordReader::Neighbour> RecordReader::neighbours(const Site& point, int level) {
    neighbours_.clear();

    const dvec3 lowest = glm::floor(SiteCell::to_lattice(point.origin, level) - 0.5);
    if (!(max_component(glm::abs(lowest)) < 1e9F)) return {};
    const float radius = std::ldexp(1.0F, level);
    for (int corner = 0; corner < 8; ++corner) {
        const SiteCell key{glm::ivec3{lowest} + glm::ivec3{corner & 1, corner >> 1 & 1, corner >> 2}, level};
        const std::size_t parity = (key.index.x & 1) | (key.index.y & 1) << 1 | (key.index.z & 1) << 2;
        std::shared_ptr<RecordCell>& cell = recent_[(key.hash() << 3 | parity) % recent_.size()];
        if (!cell || cell->key != key) cell = cache_.cell(key);
        add_neighbours(*cell, point, radius);
    }
    return neighbours_;
}

void RecordReader::add_neighbours(RecordCell& cell, const Site& point, float radius) {
    simd::dispatch([&] {
        for (std::uint32_t group = 0; group < cell.groups.size(); ++group) {
            for (unsigned lanes = cell.groups[group].near(point, radius); lanes != 0; lanes &= lanes - 1) {
                const std::uint32_t i = 8 * group + std::countr_zero(lanes);
                const float weight = affinity(cell.records[i].site, point, radius);
                if (weight > 0) neighbours_.push_back({&cell.records[i], &cell.key, i, weight});
            }
        }
    });
}

float RecordReader::clear_radius(const Neighbour& neighbour) {
    Record& record = *neighbour.record;
    std::call_once(record.probed, [&] {
        const Frame frame{record.site.normal};
        float sum = 0;
        for (std::uint32_t i = 0; i < probe_rays; ++i) {
            const vec3 direction = frame.to_world(sample_cosine_hemisphere(sobol(i, mix(0, 0))));
            sum += 1 / square(context_.world.intersect({record.site.origin, direction}).distance);
        }
        record.clearance = std::sqrt(probe_rays / sum);
    });
    return allowed_step(record.clearance, cache_.controls().error);
}

const Record& RecordReader::gathered(const Neighbour& neighbour) {
    Record& record = *neighbour.record;
    std::call_once(record.gathered, [&] {
        gather(record, neighbour.cell->radius(),
               mix(mix(neighbour.cell->hash(), neighbour.index), context_.settings.seed));
    });
    if (record.last_used.load(std::memory_order_relaxed) != cache_.frame()) record.last_used = cache_.frame();
    return record;
}

HemisphereSum RecordReader::sum_light(const Site& site, float reach, std::uint64_t key) {
    const LightField::Cell* cell =
        context_.field != nullptr ? context_.field->find(site.origin, site.normal) : nullptr;
    LobeMixture lobes;
    const float guided =
        cell != nullptr ? lobes.aim(context_.field->patches_of(*cell), site.origin, site.normal) : 0;
    const GatherGuide guide{&lobes, guided > 0 ? guided / (guided + cell->unguided) : 0};

    const TraceGatherRays trace = [&](std::span<const vec3> directions, std::span<Gathered> arrivals,
                                      std::uint64_t paths_key) {
        paths_.clear();
        for (std::uint32_t i = 0; i < directions.size(); ++i)
            paths_.push_back(Path::gathering({site.origin, directions[i]}, Sequence::of(paths_key, i),
                                             context_.settings.glass));
        const Wave& wave =
            tracer_.radiance(paths_, {context_.settings.bounces, static_cast<std::uint32_t>(paths_.size())});
        for (std::size_t i = 0; i < arrivals.size(); ++i)
            arrivals[i] = {wave.sums[i].indirect, wave.sums[i].distance};
    };

    // A record on a scrap of surface has no room for a splotch, and so can be rougher.
    const int halvings = site.columns == 1 ? 3 : static_cast<int>(site.columns == 2);
    const int most_rays = std::max(cache_.controls().rays >> halvings, least_rays);
    // A pilot finds how noisy the light is. It is not counted: that would favour the quiet, dark outcomes.
    const HemisphereSum pilot = sum_hemisphere(site.normal, std::max(most_rays / 24, least_rays), guide,
                                               reach / 2, mix(key, 0), trace);
    const float squared_value = square(mean(pilot.irradiance));
    const float wanted =
        squared_value > 0 ? pilot.variance / (squared_value * square(noise_share * cache_.controls().error))
                          : 0;
    const auto rays = static_cast<int>(std::min(static_cast<float>(most_rays), wanted));
    return sum_hemisphere(site.normal, std::max({rays, most_rays / 4, least_rays}), guide, reach / 2,
                          mix(key, 1), trace);
}

void RecordReader::gather(Record& record, float reach, std::uint64_t key) {
    const HemisphereSum sum = sum_light(record.site, reach, key);
    record.radius = infinity;
    const float value = mean(sum.irradiance);
    if (!(value > 0 && std::isfinite(value))) return;
    record.irradiance = sum.irradiance;
    record.rotation = sum.rotation / value;
    const float steepness = glm::length(sum.translation) / value;
    record.radius =
        allowed_step(std::min(std::sqrt(value / sum.curvature), 1 / steepness), cache_.controls().error);
    // Where it must reach farther than that, the gradient may not take it below zero.
    record.translation = sum.translation / (value * std::max(steepness * reach, 1.0F));
}

}  // namespace lamplight
