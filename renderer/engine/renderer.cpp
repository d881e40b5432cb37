#include "engine/renderer.hpp"

#include <mutex>
#include <utility>

#include <tbb/parallel_for.h>

#include "culling/payoff.hpp"
#include "irradiance/irradiance_lookup.hpp"

namespace lamplight {
namespace {

static_assert(Renderer::sample_run == RunSampler::lanes);

constexpr int tile_size = 8;

}  // namespace

struct Renderer::State {
    State(const Scene& scene, const RenderSettings& render_settings, RendererOptions renderer_options)
        : settings{render_settings}, options{std::move(renderer_options)}, world{scene}, lights{world} {}

    Stage stage() const {
        return {world, lights, culling ? &*culling : nullptr, settings, options.audit, options.control.stop};
    }
    void aim(const Pose& pose) {
        camera.emplace(pose.cameras.at(options.camera), settings.size, world.origin());
    }

    RenderSettings settings;
    RendererOptions options;
    World world;
    LightSet lights;
    std::optional<LightCulling> culling;
    std::optional<CameraRays> camera;
    std::optional<IrradianceCache> irradiance;
    int posed_frame = 0;  ///< Among the keyed frames.
    std::uint64_t frame_seed = 0;
    ShadowTally tally;
};

Renderer::Renderer(const Scene& scene, const RenderSettings& settings, RendererOptions options)
    : state_{std::make_unique<State>(scene, settings, std::move(options))} {
    State& state = *state_;
    state.posed_frame = state.world.motion().keyed.first;
    const Pose pose = pose_at(scene, state.posed_frame);
    state.world.set_pose(pose);
    state.aim(pose);
    state.frame_seed = mix(settings.seed, 1);
    const bool culls = settings.culling == Culling::automatic
                           ? culling_pays(state.world, state.lights, state.camera.value(), settings)
                           : settings.culling == Culling::on;
    if (culls)
        state.culling.emplace(state.world, state.lights, settings, state.options.cache,
                              state.options.control);
}

Renderer::~Renderer() = default;

void Renderer::begin_frame(int frame) {
    State& state = *state_;
    const Pose pose = pose_at(state.world.scene(), frame);
    const Motion& motion = state.world.motion();
    const int keyed_frame = std::clamp(frame, motion.keyed.first, motion.keyed.last);
    if (motion.lighting && keyed_frame != std::exchange(state.posed_frame, keyed_frame)) {
        state.irradiance.reset();
        state.world.set_pose(pose);
        state.lights.update();
        if (state.culling) state.culling->update_moving_lights();
    }
    if (state.irradiance) {
        state.irradiance->next_frame();
    } else if (state.settings.integrator == Integrator::irradiance) {
        state.irradiance.emplace(state.world, state.lights, state.settings);
    }
    state.aim(pose);
    state.frame_seed = mix(state.settings.seed, frame);
}

void Renderer::render(Film& film, int count) {
    State& state = *state_;
    const Stage stage = state.stage();
    const CameraRays& camera = state.camera.value();
    const ivec2 tiles = (film.window.size() + tile_size - 1) / tile_size;
    const int end = film.samples + count;
    Film next = film;
    ShadowTally tally;
    std::mutex tally_mutex;
    std::atomic<int> done = 0;

    const auto render_pixel = [&](PathTracer& tracer, ivec2 pixel) {
        const std::size_t index = next.window.index(pixel);
        PixelLayers* layers = next.layers.empty() ? nullptr : &next.layers[index];
        for (int first = film.samples; first < end;) {
            const int run = std::min(end - first, sample_run - first % sample_run);
            next.radiance[index] += tracer.sample_pixel(camera, pixel, state.frame_seed, first, run, layers);
            first += run;
        }
    };
    tbb::parallel_for(
        tbb::blocked_range<int>{0, tiles.x * tiles.y}, [&](const tbb::blocked_range<int>& range) {
            const FlushDenormals flush_denormals;
            const auto lookup = state.irradiance
                                    ? std::make_unique<IrradianceLookup>(stage, *state.irradiance, camera)
                                    : nullptr;
            PathTracer tracer{stage};
            tracer.use_cache(lookup.get());
            for (int tile = range.begin(); tile < range.end(); ++tile) {
                state.options.control.report("render", static_cast<double>(done++) / (tiles.x * tiles.y));
                const ivec2 corner = next.window.min + tile_size * ivec2{tile % tiles.x, tile / tiles.x};
                const ivec2 limit = glm::min(corner + tile_size, next.window.max);
                for (int y = corner.y; y < limit.y; ++y) {
                    for (int x = corner.x; x < limit.x; ++x) render_pixel(tracer, {x, y});
                }
            }
            const std::scoped_lock lock{tally_mutex};
            tally += tracer.tally();
            if (lookup) tally += lookup->tally();
        });
    next.samples = end;
    film = std::move(next);
    state.tally += tally;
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

VisibilityStatistics Renderer::visibility() const {
    return state_->culling ? state_->culling->statistics() : VisibilityStatistics{};
}

}  // namespace lamplight
