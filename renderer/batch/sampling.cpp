#include "batch/sampling.hpp"

#include <numeric>

#include "core/stopwatch.hpp"
#include "engine/renderer.hpp"
#include "film/adaptive_sampling.hpp"

namespace lamplight {
namespace {

constexpr double least_checkpoint_interval = 5;
/// Checkpoints take no more than this part of the time, however slow the disk.
constexpr double checkpoint_share = 0.005;

/// How many samples the regions get next; none when the frame is done.
int next_count(const PartialFrame& frame, const Job& job, std::span<const PixelWindow> regions) {
    const Film& film = frame.film;
    if (regions.empty()) return 0;
    const int count = std::min(sample_run - film.samples % sample_run, job.settings.spp - film.samples);
    if (!job.time_limit) return count;
    // What was begun must be finished, for the counts to be equal.
    if (const int begun = std::ranges::max(film.counts) - film.samples; begun > 0) return begun;
    if (film.samples == 0) return 1;
    double pixels = 0;
    for (const PixelWindow& region : regions) pixels += static_cast<double>(region.area());
    const double rate = std::accumulate(film.counts.begin(), film.counts.end(), 0.0) / frame.seconds;
    return static_cast<int>(
        std::lround(std::clamp<double>((*job.time_limit - frame.seconds) * rate / pixels, 0, count)));
}

}  // namespace

void sample_frame(PartialFrame& frame, const Job& job, float level, const AddSamples& add_samples,
                  const Checkpoint& checkpoint) {
    const RenderSettings& settings = job.settings;
    double interval = job.checkpoint_interval.value_or(least_checkpoint_interval);
    Stopwatch since_saved;
    for (bool unsaved = false;; unsaved = true) {
        Stopwatch run;
        const std::vector<PixelWindow> regions =
            settings.noise
                ? unfinished_regions(frame.film, {*settings.noise, level, settings.spp, sample_run})
                : std::vector{frame.film.window};
        const int count = next_count(frame, job, regions);
        if (count == 0) return;
        frame.seconds += run.seconds();
        if (unsaved && since_saved.seconds() >= interval) {
            since_saved = {};
            checkpoint.save(frame);
            interval = job.checkpoint_interval.value_or(
                std::max(least_checkpoint_interval, since_saved.seconds() / checkpoint_share));
        }
        run = {};
        try {
            add_samples(count, regions);
            frame.seconds += run.seconds();
        } catch (const Interrupted&) {
            frame.seconds += run.seconds();
            checkpoint.save(frame);
            throw;
        }
    }
}

}  // namespace lamplight
