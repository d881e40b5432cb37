#include "engine/sensors.hpp"

#include <numeric>

#include <fmt/core.h>

#include "core/limits.hpp"
#include "engine/illuminance.hpp"
#include "engine/pixels.hpp"
#include "engine/posed_frame.hpp"
#include "integrators/in_parallel.hpp"
#include "training/viewers.hpp"

namespace lamplight {
namespace {

/// Samples are stratified within a replicate, and only independent ones can tell the error.
constexpr std::uint32_t replicates = 16;

constexpr std::uint32_t missing_lux_samples = 8192;
constexpr double negligible_share = 0.01;

LuxReading read_sensor(Illuminance& meter, const Probe& probe, std::uint64_t seed, std::uint32_t runs) {
    std::array<double, replicates> means{};
    std::vector<Receiver> receivers;
    for (std::uint32_t run = 0; run < runs; ++run) {
        receivers.clear();
        for (std::uint32_t i = 0; i < replicates * sample_run; ++i)
            receivers.push_back(Receiver::at(
                probe, Sequence::of(mix(seed, i / sample_run), run * sample_run + i % sample_run)));
        for (std::size_t i = 0; const float lux : meter.at(receivers, sample_run))
            means[i++ / sample_run] += double{lux} / (runs * sample_run);
    }
    const double lux = std::accumulate(means.begin(), means.end(), 0.0) / replicates;
    double squares = 0;
    for (const double value : means) squares += std::pow(value - lux, 2);
    return {lux, std::sqrt(squares / (replicates * (replicates - 1)))};
}

/// The random numbers are the same for any number of bounces, so most of the noise cancels in a ratio.
double total_lux(const PosedFrame& frame, const Viewers& viewers, int bounces) {
    std::vector<Receiver> receivers;
    std::vector<Path> paths;
    for (std::uint32_t i = 0; i < missing_lux_samples; ++i) {
        if (viewers.probes.empty()) {
            paths.push_back(viewers.path(i, frame.context.settings.glass));
        } else {
            receivers.push_back(Receiver::at(viewers.probe_of(i), Sequence::of(mix(0, 0), i)));
        }
    }
    Illuminance meter{frame.context, bounces};
    const std::span<const float> lux = paths.empty() ? meter.at(receivers, 1) : meter.where_seen(paths, 1);
    return std::accumulate(lux.begin(), lux.end(), 0.0);
}

}  // namespace

std::vector<LuxReading> read_sensors(const PosedFrame& frame, std::span<const Sensor> sensors) {
    const std::vector<Probe> probes = probes_of(sensors, frame.context.world.origin());
    const std::uint32_t runs = std::max(frame.context.settings.spp / (replicates * sample_run), 1U);
    std::vector<LuxReading> readings(probes.size());
    PerThread<Illuminance> meters{frame.context};
    in_parallel(probes.size(), frame.control, "sensors", [&](std::size_t i) {
        readings[i] = read_sensor(meters.local(), probes[i], mix(frame.seed, i), runs);
    });
    return readings;
}

void warn_of_missing_lux(const PosedFrame& frame, std::span<const Sensor> sensors, const Log& log) {
    const int bounces = Illuminance::bounces_for(frame.context.settings);
    if (bounces == limits::bounces) return;
    const std::vector<Probe> probes = probes_of(sensors, frame.context.world.origin());
    const Viewers viewers{{&frame.camera, 1}, probes};
    const double missing =
        1 - total_lux(frame, viewers, bounces) / total_lux(frame, viewers, limits::bounces);
    if (!(missing > negligible_share)) return;
    // Whoever asks for direct light alone knows that there is more.
    log(bounces == 0 ? Severity::notice : Severity::warning,
        fmt::format(
            "{}: with {} bounces the lux is about {:.0f}% too low; add --bounces {} to follow all the light",
            frame.context.world.scene().file.string(), bounces, 100 * missing, limits::bounces));
}

}  // namespace lamplight
