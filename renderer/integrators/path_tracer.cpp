#include "integrators/path_tracer.hpp"

#include "materials/shading.hpp"

namespace lamplight {
namespace {

/// The most lights to draw at a first vertex. Where paths go on, they cost more and bring noise of their own.
constexpr int draws_for_direct_light = 8;
constexpr int draws_with_bounces = 4;

/// A path whose throughput has fallen below this plays roulette.
constexpr float roulette_throughput = 0.25F;
constexpr int steps_before_roulette = 8;

/// Even a stack of panes ends somewhere.
constexpr int most_panes = 256;

/// First vertices share a patch within this many pixels, and this part of their distance, of each other.
constexpr float patch_pixels = 16;
constexpr float patch_angle = 0.02F;

bool share_patch(const Vertex& a, const Vertex& b, float reach) {
    const vec3 turn = a.surface.normal - b.surface.normal;
    const vec3 step = a.origin - b.origin;
    return a.lists == b.lists && glm::dot(turn, turn) <= square(patch_flatness) &&
           glm::dot(step, step) <= square(reach) && a.bsdf.is_non_specular() == b.bsdf.is_non_specular() &&
           a.bsdf.is_translucent() == b.bsdf.is_translucent();
}

/// The lobe is widened by `spread`, the mean squared difference between the normals that share it.
Patch::Gloss gloss_of(const Lobes& lobes, const vec3& normal, const vec3& view, float spread) {
    // The floor keeps some samples for the lights that a lobe only seems to miss.
    const float diffuse = std::max(lobes.diffuse, 0.01F * lobes.head_on);
    const float alpha = std::min(std::sqrt(square(lobes.alpha) + spread), 1.0F);
    const float peak =
        glm::mix(lobes.grazing, lobes.head_on, safe_sqrt(glm::dot(normal, view))) / (4 * square(alpha));
    if (!(peak > diffuse && diffuse > 0)) return {};
    return {std::max(lobes.head_on, 1e-3F) / diffuse, lobes.grazing / diffuse, alpha, normal, view};
}

Patch patch_at(const Vertex& vertex) {
    const Bsdf& bsdf = vertex.bsdf;
    if (bsdf.is_translucent()) return {.center = vertex.eye(), .normal = vec3{0}};
    const vec3& normal = vertex.surface.normal;
    return {
        .center = vertex.origin,
        .normal = normal,
        .tilt = bsdf.normal() == normal ? 0 : glm::distance(bsdf.normal(), normal),
        .dip = vertex.lift > 0 ? glm::distance(bsdf.horizon(), normal) : 0,
        .gloss = bsdf.is_lambertian() ? Patch::Gloss{} : gloss_of(bsdf.lobes(), bsdf.normal(), vertex.wo, 0)};
}

Patch patch_around(std::span<const Vertex> vertices) {
    Patch patch = patch_at(vertices[0]);
    vec3 sum{0};
    vec3 normals{0};
    for (const Vertex& vertex : vertices) {
        sum += vertex.origin - patch.center;
        normals += vertex.bsdf.normal();
        if (vertex.lift > 0)
            patch.dip = std::max(patch.dip, glm::distance(vertex.bsdf.horizon(), patch.normal));
    }
    const auto count = static_cast<float>(vertices.size());
    patch.center += sum / count;
    if (patch.gloss.head_on > 0) {
        const float spread = std::max(2 - 2 * glm::length(normals) / count, 0.0F);
        patch.gloss = gloss_of(vertices[0].bsdf.lobes(), glm::normalize(normals), vertices[0].wo, spread);
    }
    float radius_squared = 0;
    for (const Vertex& vertex : vertices) {
        const vec3 step = vertex.origin - patch.center;
        radius_squared = std::max(radius_squared, glm::dot(step, step));
        patch.thickness = std::max(patch.thickness, std::abs(glm::dot(step, patch.normal)));
    }
    patch.radius = std::sqrt(radius_squared);
    patch.thickness += patch_flatness * patch.radius;
    return patch;
}

}  // namespace

PathTracer::PathTracer(const Stage& stage) : stage_{stage}, world_{stage.world}, direct_{stage, sampler_} {
    // References to vertices are held while another is added.
    vertices_.reserve(RunSampler::lanes + 1);
}

std::array<Hit, RunSampler::lanes> PathTracer::leave_camera(const CameraRays& camera, ivec2 pixel,
                                                            std::uint64_t seed, int first, int count) {
    sampler_.start(mix(seed, std::uint64_t{static_cast<std::uint32_t>(pixel.y)} << 32 | pixel.x), first);
    vertices_.clear();
    std::array<Ray, RunSampler::lanes> rays;
    std::array<Hit, RunSampler::lanes> hits;
    for (int lane = 0; lane < count; ++lane) {
        rays[lane] = camera.ray(vec2{pixel} + stage_.filter.sample(sampler_.get(lane, 0)));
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
    for (int lane = 0; lane < count; ++lane) {
        Path& path = paths_[lane];
        if (contents.features) path.features = &sums.features;
        const bool scatters = arrive(path, hits[lane]);
        if (layers == nullptr || !(scatters || hits[lane])) continue;
        layers->depth += camera.depth(scatters ? vertices_.back().origin
                                               : path.ray.origin + hits[lane].distance * path.ray.direction);
        layers->hits += 1;
    }
    shade_first_vertices(camera, layers);

    for (Path& path : std::span{paths_}.first(count)) {
        path.indirect = clamped(path.indirect);
        sums.alpha += path.alpha;
        // Only an overflow gets here, from a light of absurd strength.
        if (!std::isfinite(mean(path.direct + path.indirect))) continue;
        sums.radiance += path.direct + path.indirect;
        sums.features.emitted += path.emitted;
        sums.features.direct += mean(path.direct);
        if (layers != nullptr) layers->direct += path.direct;
    }
    if (layers != nullptr) {
        layers->traced += static_cast<float>(tally().total.traced - before.traced);
        layers->blocked += static_cast<float>(tally().total.blocked - before.blocked);
        layers->culled += static_cast<float>(tally().total.culled - before.culled);
    }
    return sums;
}

void PathTracer::gather(const vec3& origin, std::span<const vec3> directions, int bounces, std::uint64_t key,
                        std::uint32_t first, std::span<Arrival> arrivals) {
    sampler_.start(key, first);
    for (int lane = 0; lane < std::ssize(directions); ++lane) {
        Path path{.ray = {origin, directions[lane]},
                  .lane = lane,
                  .bounces = bounces,
                  .unbent = false,
                  .clear = stage_.settings.glass == Glass::clear,
                  .direct_bounces = 0,
                  .gathers = true};
        const Hit hit = world_.intersect(path.ray);
        follow(path, hit);
        arrivals[lane] = {clamped(path.indirect), hit.distance};
    }
}

Color PathTracer::clamped(const Color& indirect) const {
    const float limit = stage_.settings.clamp.value_or(infinity);
    return max_component(indirect) > limit ? indirect * (limit / max_component(indirect)) : indirect;
}

void PathTracer::shade_first_vertices(const CameraRays& camera, PixelLayers* layers) {
    const int draws =
        stage_.settings.bounces == 0 || cache_ != nullptr ? draws_for_direct_light : draws_with_bounces;
    LightChoice& choice = choices_[0];
    for (std::span<Vertex> rest = vertices_; !rest.empty();) {
        const Vertex& leader = rest[0];
        const float distance = glm::distance(leader.origin, paths_[leader.lane].ray.origin);
        const float reach = std::min(patch_pixels * camera.pixel_width(distance), patch_angle * distance);
        const auto others = std::partition(rest.begin() + 1, rest.end(),
                                           [&](const Vertex& v) { return share_patch(leader, v, reach); });
        const std::span<const Vertex> members{rest.begin(), others};
        rest = {others, rest.end()};

        if (leader.bsdf.is_non_specular()) {
            choice.prepare(stage_, patch_around(members), leader.lists, draws);
            direct_.sample(members, choice, true);
            if (layers != nullptr) {
                const std::size_t lights = stage_.lights.suns().size() + choice.listed_lights();
                layers->candidates += static_cast<float>(lights * members.size());
            }
        }
        for (const Vertex& vertex : members) {
            Path& path = paths_[vertex.lane];
            if (scatter(path, vertex, choice)) follow(path, world_.intersect(path.ray));
        }
    }
    direct_.flush();
}

void PathTracer::follow(Path& path, Hit hit) {
    for (; arrive(path, hit); hit = world_.intersect(path.ray)) {
        const Vertex& next = vertices_.back();
        LightChoice& next_choice = choices_[path.departure.choice == &choices_[1] ? 2 : 1];
        if (next.bsdf.is_non_specular() && !is_black(next.throughput)) {
            next_choice.prepare(stage_, patch_at(next), next.lists, 1);
            direct_.sample({&next, 1}, next_choice, false);
        }
        const bool goes_on = scatter(path, next, next_choice);
        vertices_.pop_back();
        if (!goes_on) return;
    }
}

inline void PathTracer::add_emission(Path& path, const Color& radiance, float light_pdf) const {
    const Color light = path.throughput * radiance * power_heuristic(path.departure.pdf, light_pdf);
    (path.bounces <= path.direct_bounces || path.gathers ? path.direct : path.indirect) += light;
    if (path.bounces == 0 && path.sharp) path.emitted += light;
}

float PathTracer::light_pdf(const Path& path, const Emission& emission) const {
    const Departure& from = path.departure;
    if (from.choice == nullptr || emission.pdf == 0) return 0;
    return emission.pdf * from.choice->rate(from.origin, from.horizon, emission.light);
}

bool PathTracer::arrive(Path& path, Hit hit) {
    const LightSet& lights = stage_.lights;
    hit = world_.prefer_lamp(hit, path.ray.direction);
    if (world_.has_veils()) {
        hit = stop_at_veils(world_, path.ray, hit,
                            sampler_.get(path.lane, dimension_of(path.step, Use::choice)).y);
    }
    if (!hit) {
        const Environment& sky = lights.environment();
        if (path.unbent && stage_.settings.transparent) {
            path.alpha -= mean(path.throughput);
        } else if (!sky.is_black()) {
            add_emission(path, sky.radiance(path.ray.direction),
                         path.departure.choice != nullptr
                             ? lights.sky_pdf(path.departure.origin, path.ray.direction)
                             : 0);
        }
        return false;
    }
    if (hit.shape >= world_.parts().size()) {
        const Emission emission =
            lights.sphere_emission(hit, path.step == 0 ? path.ray.origin : path.departure.origin);
        add_emission(path, emission.radiance, light_pdf(path, emission));
        return false;
    }

    const Surface surface = world_.surface(hit, path.ray.direction);
    if (!is_black(surface.part->material->emission)) {
        const Emission emission = lights.emission(surface, path.departure.origin);
        add_emission(path, emission.radiance, light_pdf(path, emission));
    }
    const bool spent = path.bounces > stage_.settings.bounces || is_black(path.onward);
    if (spent && surface.part->material->transmission == 0) return false;
    path.length += hit.distance;

    const vec3 wo = -path.ray.direction;
    const Shading shading = shade(world_.scene(), surface, wo, path.clear);
    Vertex& vertex = vertices_.emplace_back(
        Vertex{surface, shading.bsdf, shading.lift, surface.position + surface.offset * surface.normal, wo,
               spent ? Color{0} : path.throughput * path.onward,
               path.bounces == 0 ? &path.direct : &path.indirect, path.lane, path.step});
    vertex.submerged = path.submerged;
    vertex.cullable = stage_.culling != nullptr && stage_.culling->covers(*surface.part, vertex.lift > 0);
    if (vertex.cullable) {
        vertex.lists.fill(stage_.culling->find_list(vertex.origin));
        if (vertex.lift > 0) vertex.lists[1] = stage_.culling->find_list(vertex.lifted_origin());
        if (vertex.bsdf.is_translucent())
            vertex.lists[1] = stage_.culling->find_list(surface.origin_towards(-surface.normal));
    }
    const bool bounces_left = path.bounces < stage_.settings.bounces;
    if (cache_ != nullptr && path.sharp && bounces_left && !is_black(vertex.bsdf.diffuse_albedo())) {
        const CachedLight light = cache_->at(vertex, -path.ray.direction, path.length);
        path.indirect += vertex.throughput * vertex.bsdf.diffuse_albedo() * light.irradiance / pi;
        vertex.cached = light.coverage;
    }
    // At the path's end, a ray that only looks for small lights is not worth its time.
    vertex.shares_light = (bounces_left && vertex.cached < 1) || !vertex.bsdf.is_lambertian() ||
                          !lights.are_simple() || path.submerged;

    if (path.features != nullptr && (vertex.bsdf.is_non_specular() || vertex.bsdf.is_lambertian())) {
        path.features->albedo += glm::min(path.throughput * vertex.bsdf.albedo(), 1.0F);
        path.features->normal += vertex.bsdf.normal();
        path.features = nullptr;
    }
    return true;
}

bool PathTracer::scatter(Path& path, const Vertex& vertex, const LightChoice& choice) {
    if (!vertex.shares_light || path.step >= stage_.settings.bounces + most_panes) return false;
    const vec2 numbers = sampler_.get(path.lane, dimension_of(path.step, Use::lobe));
    const BsdfSample sample =
        vertex.bsdf.sample(sampler_.get(path.lane, dimension_of(path.step, Use::direction)), numbers.x);
    if (is_black(sample.weight)) return false;
    const bool straight = sample.kind == BsdfSample::Kind::straight;
    const bool spread = sample.kind == BsdfSample::Kind::spread;
    LAMPLIGHT_ASSERT(!spread || sample.pdf > 0);
    const vec3 direction = straight ? path.ray.direction : sample.direction;
    // Three panes have six surfaces, and a gem many more. They would use up the bounces meant for light.
    const bool in_glass =
        glm::dot(direction, vertex.bsdf.horizon()) < 0 || (vertex.bsdf.refracts() && !vertex.surface.front);
    const bool passes = in_glass && !spread;
    path.throughput = (passes ? path.throughput : vertex.throughput) * sample.weight;
    if (is_black(path.throughput) || !vertex.can_leave(world_, direction)) return false;
    path.ray = {vertex.origin_towards(direction), direction};
    if (path.step++ == 0) path.departure.origin = vertex.origin;
    if (straight) return true;

    path.unbent = false;
    path.submerged = vertex.leads_inside(direction);
    path.departure = {vertex.eye(), vertex.horizon(), spread ? &choice : nullptr, sample.pdf};
    path.bounces += static_cast<int>(!in_glass);
    if (!passes) {
        path.gathers = false;
        path.onward = vertex.cached > 0
                          ? 1.0F - vertex.cached * sample.diffuse_weight / glm::max(sample.weight, 1e-30F)
                          : Color{1};
    }
    if (spread) {
        path.sharp = false;
        path.clear = stage_.settings.glass == Glass::clear && !path.submerged;
    }
    const float survival = max_component(path.throughput) / roulette_throughput;
    if ((path.bounces <= 1 && path.step <= steps_before_roulette) || survival >= 1) return true;
    path.throughput /= survival;
    return numbers.y < survival;
}

}  // namespace lamplight
