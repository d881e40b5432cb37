#include "irradiance/record_reader.hpp"

namespace lamplight {
namespace {

constexpr int probe_rays = 48;

/// A first, small set of rays finds how noisy the light is, and so how many more to take. Its weight is
/// fixed beforehand: were it to depend on what the rays found, the result would be too dark.
constexpr float pilot_weight = 0.15F;
constexpr int most_ray_factor = 4;

/// Extrapolating with gradients leaves an error that grows with the square of the step over the distance
/// to the surroundings. This is the step that keeps it to `error`.
float allowed_step(float distance, float error) {
    return 2.5F * std::sqrt(error) * distance;
}

}  // namespace

RecordReader::RecordReader(const Stage& stage, IrradianceCache& cache, int bounce, IndirectLight* next)
    : stage_{stage}, cache_{cache}, bounce_{bounce}, tracer_{stage, next} {}

std::span<RecordReader::Neighbour> RecordReader::neighbours(const Site& point, int level) {
    neighbours_.clear();
    const dvec3 lowest = glm::floor(SiteCell::to_lattice(point.origin, level) - 0.5);
    if (!(max_component(glm::abs(lowest)) < 1e9F)) return {};
    const float radius = std::ldexp(1.0F, level);
    for (int corner = 0; corner < 8; ++corner) {
        const SiteCell key{glm::ivec3{lowest} + glm::ivec3{corner & 1, corner >> 1 & 1, corner >> 2}, level,
                           bounce_};
        const std::size_t parity = (key.index.x & 1) | (key.index.y & 1) << 1 | (key.index.z & 1) << 2;
        std::shared_ptr<RecordCell>& cell = recent_[(key.hash() << 3 | parity) % recent_.size()];
        if (!cell || cell->key != key) cell = cache_.cell(key);
        for (std::uint32_t i = 0; i < cell->records.size(); ++i) {
            const float weight = affinity(cell->records[i].site, point, radius);
            if (weight > 0) neighbours_.push_back({&cell->records[i], &cell->key, i, weight});
        }
    }
    return neighbours_;
}

float RecordReader::clear_radius(const Neighbour& neighbour) {
    Record& record = *neighbour.record;
    std::call_once(record.probed, [&] {
        const Frame frame{record.site.normal};
        float sum = 0;
        for (std::uint32_t i = 0; i < probe_rays; ++i) {
            const vec3 direction = frame.to_world(sample_cosine_hemisphere(sobol(i, mix(0, 0))));
            sum += 1 / square(stage_.world.intersect({record.site.origin, direction}).distance);
        }
        record.clearance = std::sqrt(probe_rays / sum);
    });
    return allowed_step(record.clearance, cache_.controls().error);
}

const Record& RecordReader::gathered(const Neighbour& neighbour) {
    Record& record = *neighbour.record;
    std::call_once(record.gathered, [&] {
        gather(record, neighbour.cell->radius(),
               mix(mix(neighbour.cell->hash(), neighbour.index), stage_.settings.seed));
    });
    if (record.last_used.load(std::memory_order_relaxed) != cache_.frame()) record.last_used = cache_.frame();
    return record;
}

std::atomic<long> g_records[2], g_rays[2];  // TUNE
struct Rep {
    ~Rep() {
        if (getenv("REP"))
            fprintf(stderr, "records %ld (%ld rays), second %ld (%ld rays)\n", +g_records[0], +g_rays[0],
                    +g_records[1], +g_rays[1]);
    }
} g_rep;  // TUNE
void RecordReader::gather(Record& record, float reach, std::uint64_t key) {
    if (stage_.stop != nullptr && *stage_.stop) throw Interrupted{};
    radius_in_progress_ = reach;
    const Site& site = record.site;
    const IrradianceControls& controls = cache_.controls();
    std::vector<GuideCone> cones = cache_.hot_spots().cones(site.origin, site.normal);
    if (getenv("NOCONE")) cones.clear();  // TUNE
    ++g_records[bounce_];                 // TUNE
    const TraceArrivals trace = [&](std::span<const vec3> directions, std::span<Arrival> arrivals,
                                    std::uint64_t paths_key) {
        g_rays[bounce_] += directions.size();  // TUNE
        for (std::size_t first = 0; first < directions.size(); first += RunSampler::lanes) {
            const std::size_t count = std::min<std::size_t>(RunSampler::lanes, directions.size() - first);
            tracer_.gather(site.origin, directions.subspan(first, count), bounce_ + 1, paths_key, first,
                           arrivals.subspan(first, count));
        }
    };

    // Many gather rays average over the records of the second bounce, so those can be rougher.
    const int rays = std::max(controls.rays >> 2 * bounce_, 64);
    const int pilot_rays = rays / 4;
    const HemisphereSum pilot = sum_hemisphere(site.normal, pilot_rays, cones, reach / 2, mix(key, 0), trace);
    const float tolerated =
        square(controls.error * mean(pilot.irradiance)) * static_cast<float>(1 << 2 * bounce_);
    const float wanted = tolerated > 0 ? static_cast<float>(pilot_rays) * pilot.variance / tolerated : 0;
    const int main_rays = static_cast<int>(
        std::clamp(wanted, static_cast<float>(rays) / 2, static_cast<float>(most_ray_factor * rays)));
    HemisphereSum sum;
    sum.add(pilot, pilot_weight);
    sum.add(sum_hemisphere(site.normal, main_rays, cones, reach / 2, mix(key, 1), trace), 1 - pilot_weight);

    record.radius = infinity;
    const float value = mean(sum.irradiance);
    if (!(value > 0 && std::isfinite(value))) return;
    record.irradiance = sum.irradiance;
    record.rotation = sum.rotation / value;
    const float steepness = glm::length(sum.translation) / value;
    record.radius = allowed_step(std::min(std::sqrt(value / sum.curvature), 1 / steepness), controls.error);
    // Where it must reach farther than that, the gradient may not take it below zero.
    record.translation = sum.translation / (value * std::max(steepness * reach, 1.0F));
}

}  // namespace lamplight
