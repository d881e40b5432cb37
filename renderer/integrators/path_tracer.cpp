#include "integrators/path_tracer.hpp"

#include "core/control.hpp"
#include "integrators/arrive.hpp"
#include "integrators/shade.hpp"
#include "materials/see_through.hpp"

namespace lamplight {

Receiver Receiver::at(const Probe& probe, Sequence sequence) {
    static const Part in_the_air;
    return {{.part = &in_the_air,
             .position = probe.origin,
             .normal = probe.normal,
             .offset = probe.offset() / 2,
             .front = true},
            probe.normal,
            sequence};
}

const Wave& PathTracer::radiance(std::span<const Path> paths, const Batch& batch) {
    launch(paths, batch);
    advance();
    return finish();
}

const Wave& PathTracer::irradiance(std::span<const Receiver> receivers, const Batch& batch) {
    start(receivers.size(), batch);
    for (std::uint32_t i = 0; i < receivers.size(); ++i) {
        const Receiver& receiver = receivers[i];
        const Surface& surface = receiver.surface;
        const Path path{.ray = {surface.position, -surface.normal, 0, infinity, surface.time},
                        .sequence = receiver.sequence,
                        .cone = {receiver.spacing / Patches::cones_across, 0},
                        .sample = i,
                        .length = infinity,
                        .bounces_left = static_cast<std::int16_t>(batch.bounces)};
        wave_.vertices.emplace_back(Arrival{path, surface}, [&] {
            return Shading{{{.color = Color{1}}, surface.normal, receiver.normal, surface.normal}};
        });
    }
    return finish();
}

const Wave& PathTracer::walk(std::span<const Path> paths, const Batch& batch,
                             const std::function<void(Wave&)>& step) {
    for (launch(paths, batch); !wave_.paths.empty(); wave_.vertices.clear()) {
        advance();
        step(wave_);
    }
    return wave_;
}

void PathTracer::start(std::size_t samples, const Batch& batch) {
    if (context_.stop != nullptr && *context_.stop) throw Interrupted{};
    wave_.batch = batch;
    wave_.paths.clear();
    wave_.vertices.clear();
    wave_.weighings.clear();
    wave_.brightness.clear();
    wave_.sums.assign(samples, {});
    wave_.group_sums.assign(2 * samples * batch.groups, Color{0});
}

void PathTracer::launch(std::span<const Path> paths, const Batch& batch) {
    start(paths.size(), batch);
    wave_.paths.assign(paths.begin(), paths.end());
    for (std::uint32_t i = 0; i < paths.size(); ++i) {
        Path& path = wave_.paths[i];
        path.sample = i;
        path.departure.origin = path.ray.origin;
        path.bounces_left = static_cast<std::int16_t>(batch.bounces - path.bounces);
    }
}

void PathTracer::advance() {
    rays_.clear();
    chances_.clear();
    for (const Path& path : wave_.paths) {
        rays_.push_back(path.ray);
        chances_.push_back(path.sequence.fork(Use::coverage));
    }
    const bool coherent = std::ranges::all_of(
        wave_.paths, [](const Path& path) { return path.sharpness == Sharpness::straight; });
    wave_.hits.resize(rays_.size());
    find_hits(context_.world, rays_, chances_, coherent ? context_.coherent : Traversal::single, wave_.hits);
    tally_.bounce_rays += coherent ? 0 : rays_.size();

    arrive(context_, wave_);
    if (cache_ != nullptr) cache_->end_paths(wave_);
    shade(context_, wave_);
}

const Wave& PathTracer::finish() {
    for (bool lit = !wave_.batch.only_bounced; !wave_.vertices.empty(); lit = true) {
        if (cache_ != nullptr) cache_->light_vertices(wave_);
        locate_(wave_);
        if (lit) direct_light_.sample(wave_, tally_);
        scatter_(wave_);
        advance();
    }
    for (std::size_t i = 0; i < wave_.sums.size(); ++i) {
        SampleSums& sums = wave_.sums[i];
        // An overflow, from a light of absurd strength, or a fault of ours.
        if (std::isfinite(mean(sums.direct + sums.indirect))) continue;
        ++tally_.lost_samples;
        sums.direct = sums.indirect = sums.emitted = Color{0};
        std::ranges::fill(
            std::span{wave_.group_sums}.subspan(2 * i * wave_.batch.groups, 2 * wave_.batch.groups),
            Color{0});
    }
    return wave_;
}

}  // namespace lamplight
