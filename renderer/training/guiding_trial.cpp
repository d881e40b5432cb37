#include "training/guiding_trial.hpp"

#include "integrators/in_parallel.hpp"
#include "integrators/path_tracer.hpp"

namespace lamplight {
namespace {

/// A place is sampled by two runs, and their difference is its noise.
constexpr std::uint32_t trial_run = 8;
constexpr std::uint32_t places_a_batch = 16;
/// In bounce rays, with their shading.
constexpr double shadow_ray_cost = 0.25;
constexpr double sample_cost = 0.5;
constexpr double guided_ray_cost = 1.3;
/// A short trial misses the rare, bright samples that guiding is for. So it is given up only if it loses
/// clearly.
constexpr double benefit_of_doubt = 1.1;

struct Trial {
    std::vector<float> means;  ///< Of each run.
    RayTally rays;
};

Trial run_trial(const RenderContext& context, const Viewers& viewers, std::uint32_t batches,
                const Control& control) {
    Trial trial{std::vector<float>(2 * places_a_batch * batches)};
    PerThread<PathTracer> tracers{context};
    in_parallel(batches, control, "learning", [&](std::size_t batch) {
        const std::uint32_t first = 2 * places_a_batch * batch;
        std::vector<Path> paths;
        for (std::uint32_t run = first; run < first + 2 * places_a_batch; ++run) {
            Path path = viewers.path(run / 2, context.settings.glass);
            for (std::uint32_t i = 0; i < trial_run; ++i) {
                path.sequence = Sequence::of(mix(run, 5), i);
                paths.push_back(path);
            }
        }
        const Wave& wave = tracers.local().radiance(paths, {context.settings.bounces, trial_run});
        for (std::uint32_t i = 0; i < paths.size(); ++i)
            trial.means[first + i / trial_run] +=
                mean(wave.sums[i].direct + wave.sums[i].indirect) / trial_run;
    });
    tracers.for_each([&](const PathTracer& tracer) { trial.rays += tracer.tally(); });
    return trial;
}

}  // namespace

bool guiding_pays(RenderContext context, LightField& field, const Viewers& viewers, std::uint32_t paths,
                  const Control& control) {
    const std::uint32_t batches = paths / (4 * trial_run * places_a_batch) + 1;
    context.field = &field;
    field.guides = false;
    const Trial plain = run_trial(context, viewers, batches, control);
    field.guides = true;
    const Trial guided = run_trial(context, viewers, batches, control);

    const auto inefficiency = [&](const Trial& trial, double ray_cost) {
        double noise = 0;
        for (std::size_t i = 0; i < trial.means.size(); i += 2) {
            // Each is held against the guided mean, so that a speck does not excuse itself.
            const double level = (guided.means[i] + guided.means[i + 1]) / 2 + field.black_level + 1e-30;
            noise += std::pow((trial.means[i] - trial.means[i + 1]) / level, 2);
        }
        return noise * (sample_cost * trial_run * static_cast<double>(trial.means.size()) +
                        ray_cost * static_cast<double>(trial.rays.bounce_rays) +
                        shadow_ray_cost * static_cast<double>(trial.rays.shadow_rays.traced));
    };
    return inefficiency(guided, guided_ray_cost) <= benefit_of_doubt * inefficiency(plain, 1);
}

}  // namespace lamplight
