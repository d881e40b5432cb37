// Where runs of paths start, and how their light is summed. path_tracer.cpp follows them in between.
#include "integrators/path_tracer.hpp"

namespace lamplight {

void PathTracer::start_run(std::uint64_t key, int first) {
    sampler_.start(key, first);
    vertices_.clear();
    budget_ = {};
    groups_ = 0;
}

std::array<Hit, RunSampler::lanes> PathTracer::leave_camera(const CameraRays& camera, ivec2 pixel,
                                                            std::uint64_t seed, int first, int count) {
    start_run(mix(seed, std::uint64_t{static_cast<std::uint32_t>(pixel.y)} << 32 | pixel.x), first);
    std::array<Ray, RunSampler::lanes> rays;
    std::array<Hit, RunSampler::lanes> hits;
    for (int lane = 0; lane < count; ++lane) {
        const vec2 lens = camera.has_lens()
                              ? vec2{sample_cosine_hemisphere(sampler_.get_alone(lane, lens_dimension))}
                              : vec2{0};
        const float time = camera.has_shutter() ? sampler_.get_alone(lane, time_dimension).x : mid_shutter;
        rays[lane] = camera.ray(vec2{pixel} + context_.filter.sample(sampler_.get(lane, 0)), lens, time);
        paths_[lane] = {.ray = rays[lane], .lane = lane};
    }
    if (count == 1) {
        hits[0] = world_.intersect(rays[0]);
    } else {
        world_.intersect(std::span{rays}.first(count), std::span{hits}.first(count));
    }
    return hits;
}

Color PathTracer::sample_emission(const CameraRays& camera, ivec2 pixel, std::uint64_t seed, int first) {
    const auto hits = leave_camera(camera, pixel, seed, first, RunSampler::lanes);
    Color sum{0};
    for (Path& path : paths_) {
        path.onward = Color{0};
        follow(path, hits[path.lane]);
        sum += path.emitted;
    }
    return sum;
}

PixelSamples PathTracer::sample_pixel(const CameraRays& camera, ivec2 pixel, std::uint64_t seed, int first,
                                      int count, const FilmContents& contents) {
    PixelSamples sums{.count = count, .features = {.samples = static_cast<float>(count)}};
    PixelLayers* const layers = contents.layers ? &sums.layers : nullptr;
    if (cache_ != nullptr) cache_->start_run();
    const ShadowRayCounts before = tally().total;
    const auto hits = leave_camera(camera, pixel, seed, first, count);
    if (contents.groups > 0) {
        groups_ = contents.groups;
        group_sums_.assign(groups_ * 2 * RunSampler::lanes, Color{0});
        sums.groups.resize(groups_, Color{0});
    }
    for (int lane = 0; lane < count; ++lane) {
        Path& path = paths_[lane];
        if (contents.features) path.features = &sums.features;
        const bool scatters = arrive(path, hits[lane]);
        if (layers != nullptr && (scatters || hits[lane])) layers->hits += 1;
    }
    shade_first_vertices(&camera, count, layers);

    for (Path& path : std::span{paths_}.first(count)) {
        const float unclamped = max_component(path.indirect);
        path.indirect = clamped(path.indirect);
        sums.alpha += path.alpha;
        // Only an overflow gets here, from a light of absurd strength.
        if (!std::isfinite(mean(path.direct + path.indirect))) continue;
        sums.radiance += path.direct + path.indirect;
        if (groups_ > 0)
            add_groups(path, unclamped > 0 ? max_component(path.indirect) / unclamped : 1, sums.groups);
        sums.features.emitted += path.emitted;
        sums.features.direct += mean(path.direct);
        if (layers != nullptr) layers->direct += path.direct;
    }
    if (layers != nullptr) {
        layers->traced += static_cast<float>(tally().total.traced - before.traced);
        layers->blocked += static_cast<float>(tally().total.blocked - before.blocked);
        layers->culled += static_cast<float>(tally().total.culled - before.culled);
    }
    if (contents.illuminance) sums.illuminance = sample_illuminance(camera, pixel, seed, first, count);
    return sums;
}

void PathTracer::add_groups(const Path& path, float indirect_share, std::vector<Color>& sums) {
    for (std::size_t i = 0; i < groups_; ++i)
        sums[i] += group_sums(path, true)[i] + indirect_share * group_sums(path, false)[i];
}

float PathTracer::sample_illuminance(const CameraRays& camera, ivec2 pixel, std::uint64_t seed, int first,
                                     int count) {
    const auto hits = leave_camera(camera, pixel, seed, first, count);
    for (int lane = 0; lane < count; ++lane) {
        Path& path = paths_[lane];
        const Hit hit = alpha_test(world_, path.ray, world_.resolve(hits[lane], path.ray.direction),
                                   sampler_.get(lane, dimension_of(0, Use::choice)).y);
        if (hit.shape >= world_.parts().size()) continue;
        path.length = hit.distance;
        const Surface surface = world_.surface(hit, path.ray.direction);
        const vec3 normal = shade(world_.scene(), surface, -path.ray.direction, false).bsdf.normal();
        add_vertex(path, surface, {Bsdf{{.color = Color{1}}, -path.ray.direction, normal, surface.normal}},
                   false);
    }
    shade_first_vertices(&camera, count, nullptr);
    return sum_illuminance(count);
}

float PathTracer::sample_illuminance(const Probe& probe, std::uint64_t key, int first) {
    static const Part in_the_air;
    start_run(key, first);
    const Surface surface{.part = &in_the_air,
                          .position = probe.origin,
                          .normal = probe.normal,
                          .offset = probe.offset() / 2,
                          .front = true};
    for (int lane = 0; lane < RunSampler::lanes; ++lane) {
        paths_[lane] = {.ray = {probe.origin, -probe.normal}, .lane = lane};
        add_vertex(paths_[lane], surface, {{Color{1}, probe.normal}}, false);
    }
    shade_first_vertices(nullptr, RunSampler::lanes, nullptr);
    return sum_illuminance(RunSampler::lanes);
}

/// A white, matte surface reflects the illuminance over pi.
float PathTracer::sum_illuminance(int count) const {
    float sum = 0;
    for (const Path& path : std::span{paths_}.first(count))
        sum += luminance(path.direct + clamped(path.indirect));
    return std::isfinite(sum) ? pi * sum : 0;
}

void PathTracer::gather(const PathBudget& budget, const vec3& origin, std::span<const vec3> directions,
                        int bounces, std::uint64_t key, std::uint32_t first, std::span<Arrival> arrivals) {
    sampler_.start(key, first);
    budget_ = budget;
    for (int lane = 0; lane < std::ssize(directions); ++lane) {
        Path path{.ray = {origin, directions[lane]},
                  .lane = lane,
                  .bounces = bounces,
                  .unbent = false,
                  .clear = context_.settings.glass == Glass::clear,
                  .direct_bounces = 0,
                  .gathers = true};
        const Hit hit = world_.intersect(path.ray);
        follow(path, hit);
        arrivals[lane] = {clamped(path.indirect), hit.distance};
    }
}

Color PathTracer::clamped(const Color& indirect) const {
    const float limit = context_.settings.clamp.value_or(infinity);
    return max_component(indirect) > limit ? indirect * (limit / max_component(indirect)) : indirect;
}

}  // namespace lamplight
