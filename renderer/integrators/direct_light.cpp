#include "integrators/direct_light.hpp"

namespace lamplight {
namespace {

/// More would not stay in the processor's cache.
constexpr std::size_t most_queued_draws = 512;
/// Without bounces, a broad lobe's own samples only help with large emitters that are mostly hidden.
constexpr float least_bsdf_rate = 0.5F;

/// At the end of a path, a ray only looks for lights.
float bsdf_rate_at(const RenderContext& context, const Vertex& vertex) {
    if (vertex.path.bounces_left != 0 || vertex.path.submerged) return 1;
    if (vertex.bsdf().is_lambertian() && context.lights.are_simple()) return 0;
    const Environment& sky = context.lights.environment();
    const bool thins = vertex.path.steps == 0 && (sky.is_black() || sky.is_sampled());
    return thins ? std::lerp(1.0F, least_bsdf_rate, vertex.bsdf().broad_share()) : 1;
}

float count_lights(LightWeights::Lists lists) {
    std::size_t count = 0;
    for (const LightList list : lists) {
        for (const auto entry : list) count += std::popcount(entry.members());
    }
    return static_cast<float>(count);
}

}  // namespace

void DirectLight::sample(Wave& wave, RayTally& tally) {
    for (Vertex& vertex : wave.vertices) vertex.bsdf_rate = bsdf_rate_at(context_, vertex);
    const bool joins = std::visit([](const auto& sampler) { return sampler.joins_vertices; }, sampler_);

    for (const bool primary : {true, false}) {
        // Only a sampler that joins vertices keeps the rays to one light together.
        const Traversal traversal = primary && joins ? context_.coherent : Traversal::single;
        patches_.gather(wave.vertices, primary, primary && joins);
        for (std::size_t patch = 0; patch < patches_.size(); ++patch) {
            choose_lights(wave, patches_[patch], tally);
            if (draws_.size() < most_queued_draws && patch + 1 < patches_.size()) continue;
            sample_chosen(wave, tally);
            shadow_rays_.trace(traversal, wave, tally);
        }
        sample_suns(wave, tally);
        shadow_rays_.trace(traversal, wave, tally);
        sample_sky(wave, tally);
        shadow_rays_.trace(Traversal::single, wave, tally);
    }
}

void DirectLight::choose_lights(Wave& wave, std::span<const std::uint32_t> members, RayTally& tally) {
    const Vertex& leader = wave.vertices[members[0]];
    lists_.clear();
    if (leader.lists) {
        const auto [first, second] = *leader.lists;
        context_.culling->get_list(first, lists_);
        if (second != first) context_.culling->get_list(second, lists_);
    } else {
        lists_.push_back(context_.lights.all());
    }

    for (const std::uint32_t i : members) wave.vertices[i].weighing = wave.weighings.size();
    wave.weighings.push_back({patch_around(wave.vertices, members)});
    const LightRequest request{context_, wave, members, lists_, wave.weighings.back(), draws_};
    const std::uint32_t saved = std::visit([&](auto& sampler) { return sampler.choose(request); }, sampler_);
    tally.shadow_rays.culled += saved;
    wave.sums[leader.path.sample].culled += saved;

    if (!wave.batch.counts_listed || leader.path.steps > 0) return;
    const float listed = count_lights(lists_) + static_cast<float>(context_.lights.suns().size());
    for (const std::uint32_t i : members) wave.sums[wave.vertices[i].path.sample].listed = listed;
}

inline void DirectLight::connect(Wave& wave, const LightDraw& draw, const LightSample& sample,
                                 RayTally& tally) {
    const Vertex& vertex = wave.vertices[draw.vertex];
    if (!sample || !vertex.faces(sample.direction) || !vertex.can_leave(context_.world, sample.direction))
        return;
    LAMPLIGHT_ASSERT(draw.rate >= 0 && std::isfinite(draw.rate) && sample.pdf >= 0);

    const vec3 origin = vertex.origin_towards(sample.direction);
    const float time = vertex.surface.time;
    const Ray ray = draw.light < context_.lights.local_count()
                        ? shadow_ray(origin, sample.end, time)
                        : Ray{origin, sample.direction, 0, infinity, time};
    const bool provable = vertex.lists && draw.light != ShadowRays::no_light;
    if (draw.rate == 0 || (provable && context_.culling->hides(draw.light, origin)))
        return shadow_rays_.cull(ray, vertex.path, draw.light, wave, tally);

    const BsdfValue scattered = vertex.bsdf().evaluate(sample.direction);
    const float share =
        vertex.bsdf_rate > 0 && sample.pdf > 0
            ? power_heuristic(draw.nominal_rate * sample.pdf, vertex.bsdf_rate * scattered.pdf)
            : 1;
    // Within glass, paths refract out and find the lights themselves, all but those that no ray can hit.
    const bool passes_glass =
        context_.settings.glass == Glass::clear &&
        (!vertex.leads_inside(sample.direction) || (sample.pdf == 0 && !vertex.bsdf().refracts()));
    shadow_rays_.add(ray, passes_glass ? Passage::clear : Passage::exact, vertex.path, draw.light,
                     vertex.path.throughput * scattered.total * sample.weight * (share / draw.rate));
}

void DirectLight::sample_chosen(Wave& wave, RayTally& tally) {
    const std::span<const vec2> points =
        points_.draw(draws_, [](const LightDraw& draw) { return draw.point; });
    simd::dispatch([&] {
        for (std::size_t i = 0; i < draws_.size(); ++i) {
            const Vertex& vertex = wave.vertices[draws_[i].vertex];
            connect(wave, draws_[i],
                    context_.lights.sample(draws_[i].light, vertex.eye(), points[i], vertex.surface.time),
                    tally);
        }
    });
    draws_.clear();
}

void DirectLight::sample_suns(Wave& wave, RayTally& tally) {
    for (std::uint32_t light = context_.lights.local_count(); const Sun& sun : context_.lights.suns()) {
        const auto points = points_.draw(patches_.all(), [&](std::uint32_t i) {
            return wave.vertices[i].path.sequence.fork(Use::light).fork(light);
        });
        for (auto point = points.begin(); const std::uint32_t i : patches_.all())
            connect(wave, {i, light, 1, 1}, sun.sample(*point++, wave.vertices[i].surface.time), tally);
        ++light;
    }
}

void DirectLight::sample_sky(Wave& wave, RayTally& tally) {
    const LightSet& lights = context_.lights;
    const Environment& sky = lights.environment();
    if (!sky.is_sampled() && lights.portals().empty()) return;
    const auto points = points_.draw(
        patches_.all(), [&](std::uint32_t i) { return wave.vertices[i].path.sequence.fork(Use::sky); });
    for (auto point = points.begin(); const std::uint32_t i : patches_.all()) {
        const vec3& eye = wave.vertices[i].eye();
        const auto connect_sky = [&](const vec3& direction) {
            const float pdf = direction == vec3{0} ? 0 : lights.sky_pdf(eye, direction);
            if (pdf > 0)
                connect(wave, {i, ShadowRays::no_light, 1, 1},
                        {.direction = direction, .weight = sky.radiance(direction) / pdf, .pdf = pdf}, tally);
        };
        if (!lights.portals().empty()) connect_sky(lights.portals().sample(eye, *point));
        if (sky.is_sampled()) connect_sky(sky.sample(*point));
        ++point;
    }
}

}  // namespace lamplight
