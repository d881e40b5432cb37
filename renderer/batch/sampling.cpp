#include "batch/sampling.hpp"

#include "core/stopwatch.hpp"
#include "engine/renderer.hpp"
#include "film/display.hpp"

namespace lamplight {
namespace {

constexpr double least_checkpoint_interval = 5;
/// Checkpoints take no more than this part of the time, however slow the disk.
constexpr double checkpoint_share = 0.005;

constexpr int metered_rows = 32;
constexpr int metered_samples = 8;

/// How many samples to take next; none when the frame is done.
int next_count(const PartialFrame& frame, const Job& job) {
    const int taken = frame.film.samples;
    const int count = std::min(Renderer::sample_run - taken % Renderer::sample_run, job.settings.spp - taken);
    if (!job.time_limit) return count;
    if (taken == 0) return 1;
    const double affordable = (*job.time_limit - frame.seconds) * taken / frame.seconds;
    return static_cast<int>(std::lround(std::clamp<double>(affordable, 0, count)));
}

}  // namespace

void sample_frame(PartialFrame& frame, const Job& job, const AddSamples& add_samples,
                  const Checkpoint& checkpoint) {
    double interval = job.checkpoint_interval.value_or(least_checkpoint_interval);
    int saved_samples = frame.film.samples;
    Stopwatch since_saved;
    while (const int count = next_count(frame, job)) {
        if (frame.film.samples > saved_samples && since_saved.seconds() >= interval) {
            since_saved = {};
            checkpoint.save(frame);
            saved_samples = frame.film.samples;
            interval = job.checkpoint_interval.value_or(
                std::max(least_checkpoint_interval, since_saved.seconds() / checkpoint_share));
        }
        try {
            const Stopwatch run;
            add_samples(frame.film, count);
            frame.seconds += run.seconds();
        } catch (const Interrupted&) {
            if (frame.film.samples > saved_samples) checkpoint.save(frame);
            throw;
        }
    }
}

float find_exposure(const RenderSettings& settings, const AddSamples& add_samples) {
    const int rows = std::min(metered_rows, settings.size.y);
    std::vector<Film> strips;
    strips.reserve(rows);
    for (int row = 0; row < rows; ++row) {
        const int y = (2 * row + 1) * settings.size.y / (2 * rows);
        strips.emplace_back(PixelWindow{{0, y}, {settings.size.x, y + 1}}, true);
        add_samples(strips.back(), std::min(metered_samples, settings.spp));
    }
    return meter_exposure(strips);
}

}  // namespace lamplight
