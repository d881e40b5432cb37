#include "training/photons.hpp"

#include "integrators/in_parallel.hpp"
#include "integrators/path_tracer.hpp"
#include "training/scouts.hpp"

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

/// Each stands for `flux`.
std::vector<Photon> follow_photons(PathTracer& tracer, std::span<const Path> paths,
                                   std::span<const float> flux, int bounces) {
    std::vector<Photon> photons;
    tracer.walk(paths, {.bounces = bounces, .roulette = false}, [&](Wave& wave) {
        std::erase_if(wave.vertices, [&](Vertex& vertex) {
            if (!is_matte_or_glossy(vertex)) return false;
            Path& path = vertex.path;
            const float albedo = vertex.bsdf().reflectance();
            const float leaving = flux[path.sample] * mean(path.throughput) * albedo;
            if (leaving > 0 && leaving < infinity)
                photons.push_back({vertex.origin, vertex.surface.normal, leaving});
            // Those that go on keep their flux.
            if (path.bounces_left == 0 || !(path.sequence.fork(Use::cache).number() < albedo)) return true;
            path.throughput /= albedo;
            return false;
        });
        tracer.scatter(wave);
    });
    return photons;
}

}  // namespace

std::vector<Photon> shoot_photons(const RenderContext& context, std::span<const std::uint32_t> counts,
                                  const Box& focus, int bounces, const Control& control) {
    constexpr std::uint32_t batch_size = 256;
    std::vector<std::pair<std::uint32_t, std::uint32_t>> starts;
    for (std::uint32_t light = 0; light < counts.size(); ++light) {
        for (std::uint32_t first = 0; first < counts[light]; first += batch_size)
            starts.emplace_back(light, first);
    }

    std::vector<std::vector<Photon>> batches(starts.size());
    PerThread<PathTracer> tracers{context};
    in_parallel(starts.size(), control, "learning", [&](std::size_t batch) {
        const auto [light, first] = starts[batch];
        std::vector<Path> paths;
        std::vector<float> flux;
        for (std::uint32_t i = first; i < std::min(first + batch_size, counts[light]); ++i) {
            const Emitted emitted = emit(context.world, context.lights, light, focus, sobol(i, mix(light, 0)),
                                         sobol(i, mix(light, 1)));
            if (!(emitted.flux > 0 && emitted.flux < infinity &&
                  max_component(glm::abs(emitted.ray.origin)) < 1e15F))
                continue;
            paths.push_back(Path::gathering(emitted.ray, Sequence::of(mix(light, 2), i), Glass::clear));
            flux.push_back(emitted.flux / static_cast<float>(counts[light]));
        }
        batches[batch] = follow_photons(tracers.local(), paths, flux, bounces);
    });
    return concatenated(batches);
}

}  // namespace lamplight
