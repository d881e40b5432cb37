#include "integrators/arrive.hpp"

#include "integrators/light_samplers.hpp"
#include "integrators/shade.hpp"

namespace lamplight {
namespace {

/// Adds the light that one path finds, weighed against the light samples that could have found it too.
class Emitters {
public:
    Emitters(const RenderContext& context, Wave& wave, const Path& path)
        : context_{context}, wave_{wave}, path_{path} {}

    void add(const Color& radiance, float light_pdf, int group) const {
        const Departure& from = path_.departure;
        const Color light =
            path_.throughput * radiance * (from.sampled_lights() ? power_heuristic(from.pdf, light_pdf) : 1);
        wave_.add_light(path_.sample, path_.bounces <= 1, group, light);
        if (path_.bounces == 0 && path_.sharpness != Sharpness::scattered)
            wave_.sums[path_.sample].emitted += light;
    }

    void add(const Emission& emission) const {
        if (emission.pdf == 0) return add(emission.radiance, 0, emission.group);
        const std::span<const std::uint8_t> splatted = wave_.batch.splatted;
        if (is_straight() && !splatted.empty() && splatted[emission.light] != 0) return;
        const Departure& from = path_.departure;
        const float rate =
            from.sampled_lights() ? light_rate(context_, wave_.weighings[from.weighing], emission.light) : 0;
        add(emission.radiance, rate * emission.pdf, emission.group);
    }

    [[gnu::noinline]] void add_lamp(const Hit& hit) const {
        const vec3& from = path_.departure.origin;
        add(hit.shape < context_.world.parts().size()
                ? context_.lights.emission(context_.world.surface(hit, path_.ray.direction), path_.ray, from)
                : context_.lights.sphere_emission(hit, path_.ray, from));
    }

    void add_unseen_lamps(float distance) const {
        Ray ray = path_.ray;
        // Past the hit, since a panel may lie in a ceiling.
        ray.far = std::min(ray.far, just_past(just_past(distance)));
        while (const Hit hit = context_.world.next_unseen_lamp(ray)) add_lamp(hit);
    }

    [[gnu::noinline]] void add_sky() const {
        if (is_straight() && context_.settings.transparent) {
            wave_.sums[path_.sample].alpha -= mean(path_.throughput);
            return;
        }
        const LightSet& lights = context_.lights;
        for (const Sun& sun : lights.suns()) {
            if (!sun.has_size() || (is_straight() && !sun.visible)) continue;
            if (const LightSample seen = sun.look(path_.ray))
                add(seen.weight * seen.pdf, seen.pdf, sun.group);
        }
        if (lights.environment().is_black()) return;
        const Departure& from = path_.departure;
        add(lights.environment().radiance(path_.ray.direction),
            from.sampled_lights() ? lights.sky_pdf(from.origin, path_.ray.direction) : 0,
            context_.world.scene().background.group);
    }

    bool is_straight() const { return path_.sharpness == Sharpness::straight; }

private:
    const RenderContext& context_;
    Wave& wave_;
    const Path& path_;
};

void arrive_at(const RenderContext& context, Wave& wave, const Path& path, const Hit& hit) {
    const World& world = context.world;
    const Emitters emitters{context, wave, path};
    wave.watch(path.sample, path.ray, hit.distance);
    if (path.steps == 0) wave.sums[path.sample].distance = hit.distance;
    if (world.has_unseen_lamps() && !emitters.is_straight()) emitters.add_unseen_lamps(hit.distance);
    if (!hit) return emitters.add_sky();
    if (hit.shape >= world.parts().size()) return emitters.add_lamp(hit);

    const Material& material = *world.parts()[hit.shape].material;
    if (!is_black(material.emission)) emitters.add_lamp(hit);
    if (material.unlit && path.sharpness != Sharpness::scattered) {
        const Surface surface = world.surface(hit, path.ray.direction);
        const Color color = base_color_at(world.scene(), surface);
        emitters.add(color, 0, world.group_of(hit.shape));
        return note_features(wave, path, color, surface.normal);
    }
    if (path.bounces_left < 0 && material.transmission == 0) return;

    Path& arrived = wave.arrivals.emplace_back(Arrival{path, world.surface(hit, path.ray.direction)}).path;
    arrived.length += hit.distance;
    arrived.cone.width += arrived.cone.spread * hit.distance;
}

}  // namespace

void arrive(const RenderContext& context, Wave& wave) {
    wave.arrivals.clear();
    simd::dispatch([&] {
        for (std::size_t i = 0; i < wave.paths.size(); ++i)
            arrive_at(context, wave, wave.paths[i], wave.hits[i]);
    });
}

}  // namespace lamplight
