#include "training/photons.hpp"

#include <tbb/parallel_for.h>

#include "training/random_walk.hpp"

namespace lamplight {
namespace {

struct Emitted {
    Ray ray{};
    float flux = 0;  ///< If it were the only photon.
};

/// Asks the light what it gives a point of a sphere around it, so that no kind needs a sampler for this.
Emitted emit_local(const LightSet& lights, std::uint32_t light, const Box& focus, vec2 u, vec2 v) {
    const LightBounds& bounds = lights.summaries()[light].bounds;
    const float angle = std::acos(std::min(bounds.normals.cosine, 1.0F)) + std::acos(bounds.cos_falloff);
    const float versine = bounds.two_sided ? 2 : 1 - std::cos(std::min(angle, pi));
    const float radius =
        std::max(8 * glm::length(bounds.box.size()), std::min(glm::length(focus.size()), bounds.range) / 16);
    const vec3 far =
        bounds.box.center() + radius * Frame{bounds.normals.axis}.to_world(sample_cone(u, versine));
    const LightSample sample = lights.sample(light, far, v);
    return {{sample.end, -sample.direction}, mean(sample.weight) * 2 * pi * versine * square(radius)};
}

Emitted emit_distant(const World& world, const vec3& towards, const Color& irradiance, const Box& focus,
                     vec2 u) {
    const float radius = glm::length(focus.size()) / 2;
    const vec3 start =
        focus.center() + radius * Frame{towards}.to_world({std::sqrt(u.x) * on_circle(u.y), 1});
    if (world.occluded({start, towards})) return {};
    return {{start, -towards}, mean(irradiance) * pi * square(radius)};
}

Emitted emit(const World& world, const LightSet& lights, std::uint32_t light, const Box& focus, vec2 u,
             vec2 v) {
    if (light < lights.local_count()) return emit_local(lights, light, focus, u, v);
    if (light < lights.size()) {
        const Sun& sun = lights.suns()[light - lights.local_count()];
        return emit_distant(world, sun.towards, sun.irradiance, focus, u);
    }
    const Environment& sky = lights.environment();
    const vec3 towards = sky.sample(v);
    return emit_distant(world, towards, sky.radiance(towards) / sky.pdf(towards), focus, u);
}

}  // namespace

std::vector<Photon> shoot_photons(const World& world, const LightSet& lights,
                                  std::span<const std::uint32_t> counts, const Box& focus, int bounces) {
    constexpr std::uint32_t batch_size = 1024;
    struct Batch {
        std::uint32_t light;
        std::uint32_t first;
        std::vector<Photon> photons;
    };
    std::vector<Batch> batches;
    for (std::uint32_t light = 0; light < counts.size(); ++light) {
        for (std::uint32_t first = 0; first < counts[light]; first += batch_size)
            batches.push_back({light, first});
    }
    tbb::parallel_for(std::size_t{0}, batches.size(), [&](std::size_t index) {
        const FlushDenormals flush_denormals;
        Batch& batch = batches[index];
        const std::uint32_t count = counts[batch.light];
        for (std::uint32_t i = batch.first; i < std::min(batch.first + batch_size, count); ++i) {
            const Emitted emitted = emit(world, lights, batch.light, focus, sobol(i, mix(batch.light, 0)),
                                         sobol(i, mix(batch.light, 1)));
            float flux = emitted.flux / static_cast<float>(count);
            if (!(flux > 0 && flux < infinity && max_component(glm::abs(emitted.ray.origin)) < 1e15F))
                continue;
            const std::uint64_t key = mix(mix(batch.light, 2), i);
            int made = 0;
            random_walk(world, emitted.ray, key, [&](const WalkStep& step) {
                flux *= step.weight;
                if (flux * step.albedo > 0)
                    batch.photons.push_back({step.origin, step.normal, flux * step.albedo});
                return ++made < bounces && uniform(mix(key, made)) < step.albedo;
            });
        }
    });
    std::vector<Photon> photons;
    for (const Batch& batch : batches)
        photons.insert(photons.end(), batch.photons.begin(), batch.photons.end());
    return photons;
}

}  // namespace lamplight
