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
    const vec3 origin =
        vertex.bsdf.spreads_through() ? vertex.surface.origin_towards(sample.direction) : vertex.origin;
    const Ray ray =
        light < stage_.lights.local_count() ? shadow_ray(origin, sample.end) : Ray{origin, sample.direction};
    if (vertex.cullable && light != ShadowRays::no_light && stage_.culling->hides(light, origin)) {
        rays_.cull(ray, light);
        return;
    }
    const BsdfValue scattered = vertex.bsdf.evaluate(sample.direction);
    const float share =
        vertex.shares_light && sample.pdf > 0 ? power_heuristic(rate * sample.pdf, scattered.pdf) : 1;
    const ShadowRays::Errand errand{vertex.throughput * scattered.total * sample.weight * (share / rate),
                                    vertex.sum, light};
    if (in_packets_) {
        rays_.enqueue(ray, errand);
    } else {
        rays_.trace(ray, errand);
    }
}

LAMPLIGHT_VECTORIZED void DirectLight::sample_chosen(std::span<const Vertex> vertices,
                                                     const LightChoice& choice) {
    choice.draw(vertices, sampler_, [&](const Vertex& vertex, std::uint32_t light, float rate) {
        const vec2 u = sampler_.get(vertex.lane, dimension_of(vertex.step, Use::light));
        connect(vertex, stage_.lights.sample(light, vertex.origin, u), light, rate);
    });
}

LAMPLIGHT_VECTORIZED void DirectLight::sample_all(std::span<const Vertex> vertices,
                                                  const LightChoice& choice) {
    const std::span<const LightGroup> groups = stage_.lights.groups();
    const Patch patch = choice.patch();
    const LightList list = choice.list();
    auto entry = list.begin();
    std::uint64_t surely_culled = 0;
    for (std::uint32_t group = 0; group < groups.size(); ++group) {
        const unsigned listed = entry != list.end() && entry->group() == group ? entry++->members() : 0;
        const auto [possible, certain] = groups[group].reach(patch);
        // A hidden light is sampled only to learn whether it would have cost a ray, if that is in doubt.
        const unsigned counted = stage_.audit ? 0 : certain & ~listed;
        surely_culled += std::popcount(counted);
        for (unsigned lanes = possible & ~counted; lanes != 0; lanes &= lanes - 1) {
            const std::uint32_t light = 8 * group + std::countr_zero(lanes);
            for (const Vertex& vertex : vertices) {
                // Keyed by the light, so that skipping one shifts nothing for the others.
                const vec2 u = sampler_.get_alone(vertex.lane, std::uint64_t{light + 1} << 32 | vertex.step);
                const LightSample sample = stage_.lights.sample(light, vertex.origin, u);
                if ((listed >> light % 8 & 1) != 0) {
                    connect(vertex, sample, light, 1);
                } else if (sample && vertex.faces(sample.direction)) {
                    rays_.cull(shadow_ray(vertex.origin, sample.end), light);
                }
            }
        }
    }
    rays_.count_culled(surely_culled * vertices.size());
}

void DirectLight::sample_distant(std::span<const Vertex> vertices) {
    std::uint32_t light = stage_.lights.local_count();
    for (const Sun& sun : stage_.lights.suns()) {
        for (const Vertex& vertex : vertices)
            connect(vertex, {.direction = sun.towards, .weight = sun.irradiance}, light, 1);
        ++light;
    }
    const Environment& environment = stage_.lights.environment();
    if (!environment.is_sampled()) return;
    in_packets_ = false;
    for (const Vertex& vertex : vertices) {
        const vec2 u = sampler_.get(vertex.lane, dimension_of(vertex.step, Use::light));
        connect(vertex, environment.sample(u), ShadowRays::no_light, 1);
    }
}

}  // namespace lamplight
