#include "engine/renderer.hpp"

#include <mutex>
#include <utility>

#include <tbb/parallel_for.h>

#include "core/stopwatch.hpp"
#include "culling/payoff.hpp"
#include "irradiance/irradiance_lookup.hpp"
#include "lights/buried_lights.hpp"
#include "lights/dark_solids.hpp"
#include "lights/portal_search.hpp"
#include "materials/shading.hpp"
#include "training/training.hpp"

namespace lamplight {
namespace {

static_assert(Renderer::sample_run == RunSampler::lanes);

constexpr int tile_size = 8;
constexpr int most_training_views = 48;

}  // namespace

struct Renderer::State {
    State(const Scene& scene, const RenderSettings& render_settings, RendererOptions renderer_options)
        : settings{render_settings},
          options{std::move(renderer_options)},
          world{scene, settings.glass, options.camera},
          lights{world} {
        for (const Sensor& sensor : options.sensors) {
            for (int i = 0; i < sensor.size(); ++i)
                probes.push_back({sensor.position(i) - world.origin(), sensor.normal});
        }
        // The pre-passes are budgeted by the image.
        if (!probes.empty()) settings.size = {probes.size(), 1};
    }

    RenderContext context_with(const FilterSampler& filter) const {
        return {world,  lights,        culling ? &*culling : nullptr, settings,
                filter, options.audit, options.control.stop,          field ? &*field : nullptr};
    }
    void pose(int frame);
    CameraRays view_at(int frame, ivec2 size) const {
        return {world.exposure_at(frame), options.camera, size, world.origin()};
    }
    void learn(FrameRange frames, double count, BlobStore* cache);
    bool sample(Film& film, int end, std::span<const PixelWindow> regions, double seconds,
                const CameraRays& view, ShadowTally& rays);

    RenderSettings settings;
    RendererOptions options;
    World world;
    LightSet lights;
    std::vector<Probe> probes;
    std::optional<LightCulling> culling;
    std::optional<LightField> field;
    std::optional<CameraRays> camera;
    std::unique_ptr<IrradianceCache> irradiance;
    bool prepared = false;
    PassEffort effort = PassEffort::none;
    std::optional<int> posed_frame;  ///< Among the keyed frames.
    std::uint64_t frame_seed = 0;
    ShadowTally tally;
};

void Renderer::State::pose(int frame) {
    const Exposure exposure = world.exposure_at(frame);
    const Motion& motion = world.motion();
    const int keyed_frame = std::clamp(frame, motion.keyed.first, motion.keyed.last);
    if (!posed_frame) {
        world.set_pose(exposure);
        lights.update();
    } else if (motion.lighting && keyed_frame != posed_frame) {
        irradiance.reset();
        field.reset();
        world.set_pose(exposure);
        lights.update();
        if (culling) culling->update_moving_lights();
    }
    posed_frame = keyed_frame;
    camera.emplace(exposure, options.camera, settings.size, world.origin());
    frame_seed = mix(settings.seed, frame);
}

/// For `count` frames of the present lighting, whose cameras are among `frames`.
void Renderer::State::learn(FrameRange frames, double count, BlobStore* cache) {
    const FilterSampler filter{PixelFilter::box};
    const RenderContext context = context_with(filter);
    const TrainingPlan plan = plan_training(context, count);
    if (plan.paths == 0) return;

    Digest key = world.scene().digest;
    key.add(LightField::version)
        .add(plan.paths)
        .add(plan.guides)
        .add(options.camera)
        .add(settings.size)
        .add(settings.bounces)
        .add(settings.glass)
        .add(settings.light_sampler)
        .add(settings.culling == Switch::off);
    key.add(effort)
        .add(settings.octree_depth.value_or(-1))
        .add(settings.keep_levels.value_or(-1))
        .add(PassResult::revision);
    for (const Probe& probe : probes) key.add(probe.origin).add(probe.normal);
    if (const auto stored = cache != nullptr && cache->contains(key) ? cache->load(key) : std::nullopt)
        field = LightField::from_bytes(*stored);
    if (field) return;

    std::vector<CameraRays> views;
    const int view_count = std::min(frames.last - frames.first + 1, most_training_views);
    views.reserve(view_count);
    for (int i = 0; i < view_count; ++i)
        views.push_back(view_at(frames.first + (frames.last - frames.first) * i / std::max(view_count - 1, 1),
                                settings.size));
    field = train(context, views, probes, plan, options.control);
    if (cache != nullptr) cache->save(key, field->to_bytes().parts());
}

bool Renderer::State::sample(Film& film, int end, std::span<const PixelWindow> regions, double seconds,
                             const CameraRays& view, ShadowTally& rays) {
    const Stopwatch stopwatch;
    const FilterSampler filter{film.filter};
    const RenderContext context = context_with(filter);
    std::vector<PixelWindow> tiles;
    for (const PixelWindow& region : regions)
        std::ranges::copy(region.tiles(tile_size), std::back_inserter(tiles));
    const std::size_t all_tiles = tiles.size();
    // A tile's last pixel is the last to be sampled.
    std::erase_if(
        tiles, [&](const PixelWindow& tile) { return film.counts[film.window.index(tile.max - 1)] >= end; });
    std::atomic<std::size_t> done = all_tiles - tiles.size();
    std::mutex tally_mutex;

    tbb::parallel_for(tbb::blocked_range<std::size_t>{0, tiles.size()}, [&](const auto& range) {
        const FlushDenormals flush_denormals;
        const auto lookup =
            irradiance ? std::make_unique<IrradianceLookup>(context, *irradiance, view) : nullptr;
        PathTracer tracer{context};
        tracer.use_cache(lookup.get());
        for (std::size_t tile = range.begin(); tile < range.end() && stopwatch.seconds() < seconds; ++tile) {
            options.control.report("render", static_cast<double>(done++) / static_cast<double>(all_tiles));
            tiles[tile].for_each([&](ivec2 pixel) {
                const std::size_t index = film.window.index(pixel);
                while (film.counts[index] < end) {
                    const int first = film.counts[index];
                    const int run = std::min(end - first, sample_run - first % sample_run);
                    film.add(index, tracer.sample_pixel(view, pixel, frame_seed, first, run, film.contents));
                }
            });
        }
        const std::scoped_lock lock{tally_mutex};
        rays += tracer.tally();
        if (lookup) rays += lookup->tally();
    });
    if (done < all_tiles) return false;
    film.samples = end;
    return true;
}

Renderer::Renderer(const Scene& scene, const RenderSettings& settings, RendererOptions options)
    : state_{std::make_unique<State>(scene, settings, std::move(options))} {
    state_->pose(state_->world.motion().keyed.first);
}

Renderer::~Renderer() = default;

Film Renderer::sketch(int frame, ivec2 size, int samples) {
    State& state = *state_;
    state.pose(frame);
    const CameraRays view = state.view_at(frame, size);
    Film film{{ivec2{0}, size}, {.layers = true, .alpha = state.settings.transparent}};
    ShadowTally uncounted;
    std::unique_ptr<IrradianceCache> irradiance = std::move(state.irradiance);
    state.sample(film, samples, {&film.window, 1}, infinity, view, uncounted);
    state.irradiance = std::move(irradiance);
    return film;
}

void Renderer::prepare() {
    State& state = *state_;
    if (state.prepared) return;
    state.pose(state.world.motion().keyed.first);
    const RenderSettings& settings = state.settings;
    state.effort = plan_pass(state.world, state.lights, state.camera.value(), settings, state.probes);
    if (state.effort != PassEffort::none)
        state.culling.emplace(state.world, state.lights, settings, state.effort, state.options.cache,
                              state.options.control, state.probes);
    if (!state.world.motion().lighting)
        state.learn(state.world.motion().keyed, frame_count(state.world.scene()), state.options.cache);
    state.prepared = true;
}

void Renderer::begin_frame(int frame) {
    prepare();
    State& state = *state_;
    state.pose(frame);
    // Cached records must not depend on the frame that first asked for them.
    const CameraRays first_view = state.view_at(state.world.motion().keyed.first, state.settings.size);
    const bool caches = state.settings.integrator == Integrator::irradiance;
    if (state.probes.empty())
        state.lights.set_portals(find_portals(state.world, state.lights, caches ? first_view : *state.camera,
                                              state.settings.size));
    if (state.world.motion().lighting && !state.field)
        state.learn({*state.posed_frame, *state.posed_frame}, 1, nullptr);
    if (state.irradiance) {
        state.irradiance->next_frame();
    } else if (caches) {
        state.irradiance = std::make_unique<IrradianceCache>(state.world, state.settings);
    }
}

bool Renderer::render(Film& film, int count, std::span<const PixelWindow> regions, double seconds) {
    return state_->sample(film, film.samples + count, regions, seconds, state_->camera.value(),
                          state_->tally);
}

std::vector<Color> Renderer::emission_in_view(std::span<const ivec2> pixels, int samples,
                                              PixelFilter filter) const {
    const State& state = *state_;
    const FilterSampler sampler{filter};
    const RenderContext context = state.context_with(sampler);
    std::vector<Color> emission(pixels.size(), Color{0});
    tbb::parallel_for(tbb::blocked_range<std::size_t>{0, pixels.size()}, [&](const auto& range) {
        const FlushDenormals flush_denormals;
        PathTracer tracer{context};
        for (std::size_t i = range.begin(); i < range.end(); ++i) {
            state.options.control.report("lamps", 0);
            for (int first = 0; first < samples; first += sample_run)
                emission[i] += tracer.sample_emission(*state.camera, pixels[i], state.frame_seed, first);
            emission[i] /= static_cast<float>(samples);
        }
    });
    return emission;
}

std::vector<LuxReading> Renderer::read_sensors() {
    // Samples are stratified within a replicate, and only independent ones can tell the error.
    constexpr int replicates = 16;
    State& state = *state_;
    const int runs = std::max(state.settings.spp / (replicates * sample_run), 1);
    const FilterSampler filter{PixelFilter::box};
    const RenderContext context = state.context_with(filter);
    std::vector<LuxReading> readings(state.probes.size());
    std::atomic<std::size_t> done = 0;
    std::mutex tally_mutex;
    tbb::parallel_for(tbb::blocked_range<std::size_t>{0, readings.size()}, [&](const auto& range) {
        const FlushDenormals flush_denormals;
        PathTracer tracer{context};
        for (std::size_t i = range.begin(); i < range.end(); ++i) {
            std::array<double, replicates> means{};
            for (int replicate = 0; replicate < replicates; ++replicate) {
                state.options.control.report(
                    "sensors",
                    static_cast<double>(done++) / static_cast<double>(replicates * readings.size()));
                for (int run = 0; run < runs; ++run)
                    means[replicate] +=
                        tracer.sample_illuminance(state.probes[i], mix(mix(state.frame_seed, i), replicate),
                                                  run * sample_run) /
                        static_cast<double>(runs * sample_run);
                readings[i].lux += means[replicate] / replicates;
            }
            double squares = 0;
            for (const double value : means) squares += std::pow(value - readings[i].lux, 2);
            readings[i].error = std::sqrt(squares / (replicates * (replicates - 1)));
        }
        const std::scoped_lock lock{tally_mutex};
        state.tally += tracer.tally();
    });
    return readings;
}

std::vector<float> Renderer::depths(const PixelWindow& window) const {
    const World& world = state_->world;
    const CameraRays& camera = state_->camera.value();
    std::vector<float> depths(window.area());
    tbb::parallel_for(window.min.y, window.max.y, [&](int y) {
        for (ivec2 pixel{window.min.x, y}; pixel.x < window.max.x; ++pixel.x) {
            const Ray ray = camera.ray(vec2{pixel} + 0.5F);
            if (const Hit hit = alpha_test(world, ray, world.intersect(ray), 0.5F))
                depths[window.index(pixel)] = camera.depth(ray.origin + hit.distance * ray.direction);
        }
    });
    return depths;
}

std::vector<vec2> Renderer::record_positions() const {
    const State& state = *state_;
    std::vector<vec2> positions;
    if (!state.irradiance) return positions;
    const CameraRays& camera = state.camera.value();
    for (const Site& site : state.irradiance->used_sites()) {
        if (camera.depth(site.origin) <= 0) continue;
        const vec2 pixel = camera.project(site.origin);
        const bool framed = BasicBox<2, float>{vec2{0}, state.settings.size}.contains(pixel);
        if (framed && !state.world.occluded(shadow_ray(site.origin, camera.ray(pixel).origin)))
            positions.push_back(pixel);
    }
    return positions;
}

void Renderer::check_lights(const Log& log) const {
    warn_of_buried_lights(state_->world, log);
    if (!state_->options.sensors.empty()) warn_of_buried_sensors(state_->world, log);
}

std::uint64_t Renderer::triangle_count() const {
    return state_->world.triangle_count();
}

std::vector<std::string> Renderer::light_names() const {
    std::vector<std::string> names(state_->lights.size());
    for (std::uint32_t light = 0; light < names.size(); ++light) names[light] = state_->lights.name(light);
    return names;
}

ShadowRayCounts Renderer::shadow_rays() const {
    return state_->tally.total;
}

std::vector<ShadowRayCounts> Renderer::shadow_rays_by_light() const {
    std::vector<ShadowRayCounts> counts = state_->tally.by_light;
    counts.resize(state_->lights.size());
    return counts;
}

std::size_t Renderer::learned_bytes() const {
    return state_->field ? state_->field->bytes() : 0;
}

bool Renderer::guides() const {
    return state_->field && state_->field->guides;
}

VisibilityStatistics Renderer::visibility() const {
    return state_->culling ? state_->culling->statistics() : VisibilityStatistics{};
}

}  // namespace lamplight
