#include "integrators/direct_light.hpp"

namespace lamplight {

void DirectLight::sample(std::span<const Vertex> vertices, const LightChoice& choice, bool coherent) {
    // A grazing ray can fare differently in a packet than alone. `all` promises the same pixels with
    // culling as without, so no ray's fate there may depend on its company.
    const bool all = choice.method() == LightChoice::Method::all;
    in_packets_ = coherent && !all;
    if (all) {
        sample_all(vertices, choice);
    } else {
        sample_chosen(vertices, choice);
    }
    sample_distant(vertices);
}

inline void DirectLight::connect(const Vertex& vertex, const LightSample& sample, std::uint32_t light,
                                 float rate) {
    if (!sample || !vertex.faces(sample.direction)) return;
    if (!vertex.can_leave(context_.world, sample.direction)) return;
    LAMPLIGHT_ASSERT(rate > 0 && std::isfinite(rate) && sample.pdf >= 0);
    const vec3 origin = vertex.origin_towards(sample.direction);
    const Ray ray = light < context_.lights.local_count()
                        ? shadow_ray(origin, sample.end, vertex.surface.time)
                        : Ray{origin, sample.direction, 0, infinity, vertex.surface.time};
    if (vertex.cullable && light != ShadowRays::no_light && context_.culling->hides(light, origin)) {
        rays_.cull(ray, light);
        return;
    }
    const BsdfValue scattered = vertex.bsdf.evaluate(sample.direction);
    const float share = vertex.bsdf_rate > 0 && sample.pdf > 0
                            ? power_heuristic(rate * sample.pdf, vertex.bsdf_rate * scattered.pdf)
                            : 1;
    // Within glass, paths refract out and find the lights themselves, all but those that no ray can hit.
    const bool passes_glass =
        context_.settings.glass == Glass::clear &&
        (!vertex.leads_inside(sample.direction) || (sample.pdf == 0 && !vertex.bsdf.refracts()));
    ShadowRays::Contribution contribution{
        vertex.throughput * scattered.total * sample.weight * (share / rate), vertex.sum, light,
        passes_glass};
    if (vertex.group_sums != nullptr)
        contribution.group_sum =
            vertex.group_sums + (light == ShadowRays::no_light ? context_.world.scene().background.group
                                                               : context_.lights.group_of(light));
    if (in_packets_) {
        rays_.enqueue(ray, contribution);
    } else {
        rays_.trace(ray, contribution);
    }
}

void DirectLight::sample_chosen(std::span<const Vertex> vertices, const LightChoice& choice) {
    simd::dispatch([&] {
        choice.draw(vertices, sampler_, [&](const Vertex& vertex, const LightChoice::Draw& draw) {
            const vec2 u = sampler_.get(draw.lane, dimension_of(vertex.step, Use::light));
            connect(vertex, context_.lights.sample(draw.light, vertex.eye(), u, vertex.surface.time),
                    draw.light, draw.rate);
        });
    });
}

void DirectLight::sample_all(std::span<const Vertex> vertices, const LightChoice& choice) {
    simd::dispatch([&] {
        const std::span<const LightGroup> groups = context_.lights.groups();
        const Patch patch = choice.patch();
        const LightList list = choice.list();
        auto entry = list.begin();
        std::uint64_t surely_culled = 0;
        for (std::uint32_t group = 0; group < groups.size(); ++group) {
            const unsigned listed = entry != list.end() && entry->group() == group ? entry++->members() : 0;
            const auto [possible, certain] = groups[group].reach(patch);
            // A hidden light is sampled only to learn whether it would have cost a ray, if that is in doubt.
            const unsigned counted = context_.audit ? 0 : certain & ~listed;
            surely_culled += std::popcount(counted);
            for (unsigned lanes = possible & ~counted; lanes != 0; lanes &= lanes - 1) {
                const std::uint32_t light = 8 * group + std::countr_zero(lanes);
                for (const Vertex& vertex : vertices) {
                    // Keyed by the light, so that skipping one shifts nothing for the others.
                    const vec2 u =
                        sampler_.get_alone(vertex.lane, std::uint64_t{light + 1} << 32 | vertex.step);
                    const LightSample sample =
                        context_.lights.sample(light, vertex.eye(), u, vertex.surface.time);
                    if ((listed >> light % 8 & 1) != 0) {
                        connect(vertex, sample, light, 1);
                    } else if (sample && vertex.faces(sample.direction) &&
                               vertex.can_leave(context_.world, sample.direction)) {
                        rays_.cull(shadow_ray(vertex.origin_towards(sample.direction), sample.end,
                                              vertex.surface.time),
                                   light);
                    }
                }
            }
        }
        rays_.count_culled(surely_culled * vertices.size());
    });
}

void DirectLight::sample_distant(std::span<const Vertex> vertices) {
    std::uint32_t light = context_.lights.local_count();
    for (const Sun& sun : context_.lights.suns()) {
        for (const Vertex& vertex : vertices) {
            const vec2 u =
                sun.has_size() ? sampler_.get(vertex.lane, dimension_of(vertex.step, Use::light)) : vec2{0};
            connect(vertex, sun.sample(u, vertex.surface.time), light, 1);
        }
        ++light;
    }
    const LightSet& lights = context_.lights;
    const Environment& sky = lights.environment();
    if (!sky.is_sampled() && lights.portals().empty()) return;
    in_packets_ = false;
    for (const Vertex& vertex : vertices) {
        const auto connect_sky = [&](const vec3& direction) {
            const float pdf = direction == vec3{0} ? 0 : lights.sky_pdf(vertex.eye(), direction);
            if (pdf > 0)
                connect(vertex, {.direction = direction, .weight = sky.radiance(direction) / pdf, .pdf = pdf},
                        ShadowRays::no_light, 1);
        };
        const vec2 u = sampler_.get(vertex.lane, dimension_of(vertex.step, Use::light));
        if (!lights.portals().empty()) connect_sky(lights.portals().sample(vertex.eye(), u));
        if (sky.is_sampled()) connect_sky(sky.sample(u));
    }
}

}  // namespace lamplight
