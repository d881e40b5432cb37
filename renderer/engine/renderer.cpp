#include "engine/renderer.hpp"

#include <utility>

#include "culling/payoff.hpp"
#include "engine/posed_frame.hpp"
#include "irradiance/irradiance_cache.hpp"
#include "irradiance/record_cache.hpp"
#include "lights/buried_lights.hpp"
#include "lights/dark_solids.hpp"
#include "training/portal_search.hpp"
#include "training/training.hpp"

namespace lamplight {
namespace {

constexpr int most_training_views = 48;
constexpr int most_surveyed_views = 9;

}  // namespace

struct Renderer::State {
    State(const Scene& scene, const RenderSettings& render_settings, RendererOptions renderer_options)
        : settings{render_settings},
          options{std::move(renderer_options)},
          world{scene, settings.glass, options.camera},
          lights{world},
          probes{probes_of(options.sensors, world.origin())} {
        // The pre-passes are budgeted by the image.
        if (!probes.empty()) settings.size = {probes.size(), 1};
        pose(world.motion().keyed.first);
    }

    RenderContext context() const {
        return {world,
                lights,
                settings,
                culling ? &*culling : nullptr,
                field ? &*field : nullptr,
                options.packets ? Traversal::packets : Traversal::single,
                options.audit,
                options.control.stop};
    }
    CameraRays view_at(int number, ivec2 size) const {
        return {world.exposure_at(number), options.camera, size, world.origin()};
    }
    std::vector<CameraRays> views_of_shot() const {
        std::vector<CameraRays> views;
        for (const int number : spread_frames(world.scene(), most_training_views))
            views.push_back(view_at(number, settings.size));
        return views;
    }

    void pose(int number);
    std::vector<PassSurvey> survey_shot();
    Digest field_key(std::uint32_t version, const TrainingPlan& plan) const;
    void learn(std::span<const CameraRays> views, double frames, BlobStore* cache);
    void fill_irradiance_cache(std::span<const CameraRays> views);
    bool caches() const { return settings.integrator == Integrator::irradiance && settings.bounces > 0; }

    RenderSettings settings;
    RendererOptions options;
    World world;
    LightSet lights;
    std::vector<Probe> probes;

    std::optional<PassEffort> effort;  ///< Empty until it is prepared.
    std::optional<LightCulling> culling;
    std::optional<LightField> field;
    std::optional<IrradianceCache> irradiance;
    std::optional<int> cached;  ///< The posed frame whose lighting that has.
    std::unique_ptr<RecordCache> records;

    std::optional<int> posed;  ///< Among the keyed frames.
    std::optional<PosedFrame> frame;
    RayTally tally;
};

void Renderer::State::pose(int number) {
    frame.reset();
    const Motion& motion = world.motion();
    const int keyed = std::clamp(number, motion.keyed.first, motion.keyed.last);
    if (posed && (!motion.lighting || keyed == posed)) return;
    records.reset();
    field.reset();
    world.set_pose(world.exposure_at(number));
    lights.update();
    if (culling) culling->update_moving_lights();
    posed = keyed;
}

std::vector<PassSurvey> Renderer::State::survey_shot() {
    // Sensors may stand anywhere, whatever the camera sees.
    if (!probes.empty()) return {PassSurvey{}};
    std::vector<PassSurvey> views;
    for (const int number : spread_frames(world.scene(), most_surveyed_views)) {
        pose(number);
        views.push_back(survey_view(world, lights, view_at(number, settings.size), settings));
    }
    return views;
}

Digest Renderer::State::field_key(std::uint32_t version, const TrainingPlan& plan) const {
    Digest key = world.scene().digest;
    key.add(version).add(plan.paths).add(plan.guiding != Switch::off).add(options.camera).add(settings.size);
    key.add(settings.bounces)
        .add(settings.glass)
        .add(settings.light_sampler)
        .add(settings.culling == Switch::off);
    key.add(effort.value())
        .add(settings.octree_depth.value_or(-1))
        .add(settings.keep_levels.value_or(-1))
        .add(PassResult::revision);
    for (const Probe& probe : probes) key.add(probe.origin).add(probe.normal);
    return version > 2 ? key.add(plan.guiding) : key;
}

/// For so many frames of the present lighting.
void Renderer::State::learn(std::span<const CameraRays> views, double frames, BlobStore* cache) {
    const TrainingPlan plan = plan_training(context(), frames);
    if (plan.paths == 0) return;
    const Digest key = field_key(LightField::version, plan);
    for (const Digest& known : {key, field_key(2, plan_of_version_2(context()))}) {
        if (cache == nullptr || !cache->contains(known)) continue;
        if (const auto stored = cache->load(known)) field = LightField::from_bytes(*stored);
        if (field) return;
    }
    field = train(context(), {views, probes}, plan, options.control);
    if (cache != nullptr) cache->save(key, field->to_bytes().parts());
}

void Renderer::State::fill_irradiance_cache(std::span<const CameraRays> views) {
    const int first = own_frames(world.scene()).front().first;
    pose(first);
    lights.set_portals(find_portals(world, lights, {views, probes}));
    if (world.motion().lighting) learn(views, 1, options.cache);
    const Digest key =
        field_key(LightField::version, plan_training(context(), 1)).add_all(std::string_view{"surfels"});
    irradiance.emplace(context(), first, Viewers{views, probes}, options.cache, key, options.control);
    // That field was learned from other views than the frame's own will be.
    if (world.motion().lighting) field.reset();
}

Renderer::Renderer(const Scene& scene, const RenderSettings& settings, RendererOptions options)
    : state_{std::make_unique<State>(scene, settings, std::move(options))} {}

Renderer::~Renderer() = default;

void Renderer::check_lights(const Log& log) const {
    warn_of_buried_lights(state_->world, log);
    if (!state_->options.sensors.empty()) warn_of_buried_sensors(state_->world, log);
}

Film Renderer::sketch(int frame, ivec2 size, int samples) {
    State& state = *state_;
    state.pose(frame);
    Film film{{ivec2{0}, size}, {.layers = true, .alpha = state.settings.transparent}};
    RayTally uncounted;
    sample_pixels(
        {state.context(), state.view_at(frame, size), mix(state.settings.seed, frame), state.options.control},
        film, samples, {&film.window, 1}, infinity, uncounted);
    return film;
}

void Renderer::prepare() {
    State& state = *state_;
    if (state.effort) return;
    const PassEffort effort =
        plan_pass(state.world, state.lights, state.settings, [&] { return state.survey_shot(); });
    state.pose(state.world.motion().keyed.first);
    if (effort != PassEffort::none)
        state.culling.emplace(state.world, state.lights, state.settings, effort, state.options.cache,
                              state.options.control, state.probes);
    state.effort = effort;
    const std::vector<CameraRays> views = state.views_of_shot();
    if (!state.world.motion().lighting)
        state.learn(views, frame_count(state.world.scene()), state.options.cache);
    if (state.caches()) state.fill_irradiance_cache(views);
}

const PosedFrame& Renderer::begin_frame(int frame) {
    prepare();
    State& state = *state_;
    state.pose(frame);
    const CameraRays camera = state.view_at(frame, state.settings.size);
    const bool lighting_changes = state.world.motion().lighting;
    // Records that outlast a frame must not depend on the portals of the one that first asked for them.
    if (lighting_changes || !state.caches())
        state.lights.set_portals(find_portals(state.world, state.lights, {{&camera, 1}, state.probes}));
    if (lighting_changes && !state.field) state.learn({&camera, 1}, 1, nullptr);

    if (state.irradiance && std::exchange(state.cached, state.posed) != state.posed)
        state.irradiance->update(state.context(), frame, state.options.control);
    if (state.records) {
        state.records->next_frame();
    } else if (state.irradiance && state.options.records) {
        state.records = std::make_unique<RecordCache>(state.world, state.settings);
    }
    return state.frame.emplace(
        PosedFrame{state.context(), camera, mix(state.settings.seed, frame), state.options.control,
                   state.irradiance ? &*state.irradiance : nullptr, state.records.get()});
}

const PosedFrame& Renderer::frame() const {
    return state_->frame.value();
}

bool Renderer::render(Film& film, int count, std::span<const PixelWindow> regions, double seconds) {
    return sample_pixels(frame(), film, film.samples + count, regions, seconds, state_->tally);
}

RendererStatistics Renderer::statistics() const {
    const State& state = *state_;
    return {state.world.triangle_count(),
            state.lights.size(),
            state.tally,
            state.culling ? state.culling->statistics() : VisibilityStatistics{},
            state.irradiance ? state.irradiance->statistics() : IrradianceStatistics{},
            state.field && state.field->guides,
            state.field ? state.field->bytes() : 0};
}

}  // namespace lamplight
