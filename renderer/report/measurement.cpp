#include "report/measurement.hpp"

#include <map>

#include <tbb/task_arena.h>

#include "core/stopwatch.hpp"
#include "engine/posed_frame.hpp"
#include "engine/renderer.hpp"
#include "film/meter.hpp"
#include "report/noise.hpp"
#include "report/run_statistics.hpp"

namespace lamplight {
namespace {

/// Of the time: the render with every light and no culling, and each of the eight that compare noise.
constexpr double share_of_all_lights = 0.2;
constexpr double share_of_noise_render = 0.06;
constexpr int probe_pixels = 64 * 36;
constexpr int max_pixels = 960 * 540;
constexpr int max_chosen_spp = 256;
/// With fewer, the sample sequence would not show the stratification that it has in real renders.
constexpr int least_noise_spp = 8;

double sample_count(ivec2 size, int spp) {
    return static_cast<double>(size.x) * size.y * spp;
}

/// `size`, shrunk if it has more than `pixels`.
ivec2 shrink_to(ivec2 size, double pixels) {
    const double scale = std::min(1.0, std::sqrt(pixels / sample_count(size, 1)));
    return glm::max(ivec2{glm::round(glm::dvec2{size} * scale)}, 1);
}

std::optional<double> find_catch_rate(const ShadowRayCounts& with, const ShadowRayCounts& without) {
    if (without.blocked == 0) return std::nullopt;
    return 1 - static_cast<double>(with.blocked) / static_cast<double>(without.blocked);
}

std::optional<double> frames_to_pay(const Measurement& measurement, double seconds_saved, int spp) {
    if (!(seconds_saved > 0)) return std::nullopt;
    const double frames_measured = sample_count(measurement.sample.size, spp) /
                                   sample_count(measurement.frame.size, measurement.frame.spp);
    return measurement.visibility.seconds / seconds_saved * frames_measured;
}

RenderSettings sampled_by(RenderSettings settings, LightSampling sampler, Switch culling) {
    settings.light_sampler = sampler;
    settings.culling = culling;
    return settings;
}

/// With surfaces that reflect nothing, so that a render shows only the emitters and the sky in view.
Scene emitters_of(Scene scene) {
    for (Material& material : scene.materials) {
        material.color = Color{0};
        material.metallic = material.specular = material.transmission = 0;
    }
    return scene;
}

/// Lets the many renderers of one measurement share one visibility pass.
class MemoryStore final : public BlobStore {
public:
    bool contains(const Digest& key) const override { return blobs_.contains(key.hex()); }
    std::optional<std::vector<std::byte>> load(const Digest& key) override {
        const auto found = blobs_.find(key.hex());
        return found == blobs_.end() ? std::nullopt : std::optional{found->second};
    }
    void save(const Digest& key, ByteParts bytes) override { blobs_[key.hex()] = join(bytes); }

private:
    std::map<std::string, std::vector<std::byte>> blobs_;
};

struct Trial {
    Film film;
    double seconds = 0;
    ShadowRayCounts rays;
    VisibilityStatistics visibility;
    std::uint64_t triangles = 0;
    std::vector<LightRays> lights;  ///< Of an audit.
};

class Bench {
public:
    Bench(const Scene& scene, const MeasureOptions& options, const Control& control)
        : scene_{scene}, emitters_{emitters_of(scene)}, options_{options}, control_{control} {}

    struct Setup {
        std::string_view stage;
        bool audit = false;
        bool layers = false;
        bool fresh_pass = false;
        bool emitters_only = false;
    };

    Trial run(const RenderSettings& settings, const Setup& setup) {
        const auto progress = [&](std::string_view stage, double fraction) {
            if (control_.progress)
                control_.progress(std::string{setup.stage}.append(": ").append(stage), fraction);
        };
        Renderer renderer{setup.emitters_only ? emitters_ : scene_,
                          settings,
                          {.camera = options_.camera,
                           .cache = setup.fresh_pass ? nullptr : &passes_,
                           .audit = setup.audit,
                           .control = {control_.stop, progress}}};
        renderer.begin_frame(scene_.frames.empty() ? 1 : scene_.frames.front().first);
        Trial trial{Film{{ivec2{0}, settings.size}, {.layers = setup.layers}}};
        const Stopwatch sampling;
        renderer.render(trial.film, settings.spp);
        trial.seconds = sampling.seconds();
        RendererStatistics statistics = renderer.statistics();
        trial.rays = statistics.rays.shadow_rays;
        trial.visibility = statistics.visibility;
        trial.triangles = statistics.triangles;
        statistics.rays.by_light.resize(statistics.lights);
        for (std::uint32_t light = 0; setup.audit && light < statistics.lights; ++light)
            trial.lights.push_back(
                {renderer.frame().context.lights.name(light), statistics.rays.by_light[light]});
        return trial;
    }

    /// How many samples `settings` can take in `share` of the time.
    double affordable_samples(RenderSettings settings, double share) {
        settings.size = shrink_to(settings.size, probe_pixels);
        settings.spp = 2;
        const double seconds = run(settings, {"timing"}).seconds;
        return sample_count(settings.size, settings.spp) * share * options_.seconds / seconds;
    }

    /// A power of two, which suits the sample sequence.
    int choose_spp(double samples, ivec2 size) const {
        const double spp = std::clamp<double>(samples / sample_count(size, 1), 1, max_chosen_spp);
        return options_.spp.value_or(1 << std::lround(std::log2(spp)));
    }

    /// Also leaves the cleanest picture that it has in `picture`.
    NoiseComparison compare_noise(RenderSettings settings, DisplayImage& picture) {
        settings = sampled_by(settings, LightSampling::automatic, Switch::on);
        if (!options_.spp)
            settings.spp = choose_spp(affordable_samples(settings, share_of_noise_render), settings.size);
        NoiseComparison result{.bounces = settings.bounces, .spp = settings.spp};
        std::vector<Film> films;
        const auto render_twice = [&](RenderSettings seeded, const Setup& setup) {
            double seconds = 0;
            for (int i = 0; i < 2; ++i, ++seeded.seed) {
                Trial trial = run(seeded, setup);
                seconds += trial.seconds / 2;
                films.push_back(std::move(trial.film));
            }
            return seconds;
        };
        result.auto_seconds = render_twice(settings, {.stage = "noise of auto", .layers = true});
        picture = display(develop({merge_films(films)}), settings.exposure.value_or(meter_exposure(films)),
                          find_view_transform(settings));
        settings = sampled_by(settings, LightSampling::tree, Switch::off);
        result.tree_seconds = render_twice(settings, {.stage = "noise of tree", .layers = true});

        // In a small image the edges of lamps would outweigh all other noise. The same seed gives the same
        // camera rays, so the emitters in view can be taken out exactly.
        settings.bounces = 0;
        render_twice(settings, {.stage = "lamps in view", .emitters_only = true});
        const std::span lit{films.data(), 4};
        for (std::size_t i = 0; i < lit.size(); ++i) {
            for (std::size_t pixel = 0; pixel < lit[i].window.area(); ++pixel)
                lit[i].radiance.add(pixel, -films[lit.size() + i % 2].radiance[pixel]);
        }
        const Film reference = merge_films(lit);
        result.auto_variance = relative_variance(lit[0], lit[1], reference);
        result.tree_variance = relative_variance(lit[2], lit[3], reference);
        return result;
    }

    /// The paper's figures 18 to 20, around the depth of `measurement`.
    void sweep(Measurement& measurement) {
        RenderSettings settings = sampled_by(measurement.sample, LightSampling::all, Switch::off);
        settings.size = glm::max(settings.size / 2, 1);
        const Trial off = run(settings, {"sweep"});
        settings.culling = Switch::on;
        const auto point = [&](int depth, std::optional<int> levels) {
            settings.octree_depth = depth;
            settings.keep_levels = levels;
            const Trial on = run(settings, {.stage = "sweep", .fresh_pass = true});
            return SweepPoint{on.visibility, find_catch_rate(on.rays, off.rays), off.seconds / on.seconds};
        };
        const int depth = std::max(measurement.visibility.octree_depth, 1);
        for (int d = std::max(depth - 4, 1); d <= std::min(depth + 1, RenderSettings::max_octree_depth);
             ++d) {
            measurement.depth_sweep.push_back(point(d, d));
        }
        for (int levels = std::max(depth - 5, 1); levels <= depth; ++levels) {
            measurement.level_sweep.push_back(point(depth, levels));
        }
    }

private:
    const Scene& scene_;
    Scene emitters_;
    const MeasureOptions& options_;
    const Control& control_;
    MemoryStore passes_;
};

/// Two runs of the same work differ by this share, so a smaller saving may be chance.
constexpr double timing_noise = 0.05;

bool culls_enough(const ShadowRayCounts& rays) {
    return static_cast<double>(rays.culled) > timing_noise * static_cast<double>(rays.traced + rays.culled);
}

}  // namespace

std::optional<double> NoiseComparison::speed_up() const {
    if (!(auto_variance > 0 && tree_variance > 0)) return std::nullopt;
    return tree_seconds * tree_variance / (auto_seconds * auto_variance);
}

std::optional<double> Measurement::catch_rate() const {
    return find_catch_rate(with_culling, without_culling);
}

std::optional<double> Measurement::break_even_against_all() const {
    const double saved = seconds_without_culling - seconds_with_culling;
    if (!culls_enough(with_culling) || saved < timing_noise * seconds_without_culling) return std::nullopt;
    return frames_to_pay(*this, saved, sample.spp);
}

std::optional<double> Measurement::break_even_against_tree() const {
    const NoiseComparison& last = noise.back();
    if (!culls_enough(with_culling) || last.speed_up().value_or(1) < 1 + timing_noise) return std::nullopt;
    return frames_to_pay(*this, last.auto_seconds * (last.speed_up().value_or(1) - 1), last.spp);
}

Measurement measure(const Scene& scene, const MeasureOptions& options, const Control& control) {
    Bench bench{scene, options, control};
    Measurement result{.scene = scene.file.filename().string(),
                       .threads = tbb::this_task_arena::max_concurrency(),
                       .frame = scene.settings,
                       .sample = sampled_by(scene.settings, LightSampling::all, Switch::off)};
    RenderSettings& sample = result.sample;
    sample.integrator = Integrator::path;
    sample.clamp.reset();
    sample.transparent = false;
    const double samples = bench.affordable_samples(sample, share_of_all_lights);
    if (!options.size) {
        const double noise_samples = bench.affordable_samples(
            sampled_by(sample, LightSampling::tree, Switch::off), share_of_noise_render);
        const double pixels = std::min(samples / options.spp.value_or(1),
                                       noise_samples / options.spp.value_or(least_noise_spp));
        sample.size = shrink_to(sample.size, std::clamp<double>(pixels, probe_pixels, max_pixels));
    }
    sample.size = options.size.value_or(sample.size);
    sample.spp = bench.choose_spp(samples, sample.size);

    const Trial off = bench.run(sample, {"culling off"});
    result.triangles = off.triangles;
    result.without_culling = off.rays;
    result.seconds_without_culling = off.seconds;

    sample.culling = Switch::on;
    const Trial on = bench.run(sample, {"culling on"});
    result.visibility = on.visibility;
    result.seconds_with_culling = on.seconds;

    Trial audit = bench.run(sample, {.stage = "checking culled rays", .audit = true});
    result.with_culling = audit.rays;
    result.lights = std::move(audit.lights);

    RenderSettings direct = sample;
    direct.bounces = 0;
    result.ray_counts = bench.run(direct, {.stage = "maps", .layers = true}).film;
    result.noise.push_back(bench.compare_noise(direct, result.picture));
    if (sample.bounces > 0) result.noise.push_back(bench.compare_noise(sample, result.picture));
    result.peak_memory_bytes = peak_memory_bytes();
    if (options.sweep) bench.sweep(result);
    return result;
}

}  // namespace lamplight
