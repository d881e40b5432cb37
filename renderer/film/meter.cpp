#include "film/meter.hpp"

#include <numeric>

namespace lamplight {
namespace {

/// The meter ignores deep shadow, and the lamps themselves.
constexpr double darkest_ignored = 0.4;
constexpr double brightest_ignored = 0.03;

/// The logarithm of the brightness of each run that is not black. By luminance, a pure blue would burn out.
std::vector<float> read_meter(std::span<const Film> films, std::size_t meter_run, bool surfaces_only) {
    std::vector<float> readings;
    for (const Film& film : films) {
        for (std::size_t first = 0; first < film.window.area(); first += meter_run) {
            float sum = 0;
            int samples = 0;
            for (std::size_t i = first; i < std::min(first + meter_run, film.window.area()); ++i) {
                if (surfaces_only && film.layers[i].hits == 0) continue;
                sum += max_component(film.radiance[i]);
                samples += film.counts[i];
            }
            if (sum > 0 && std::isfinite(sum))
                readings.push_back(std::log2(sum / static_cast<float>(samples)));
        }
    }
    return readings;
}

}  // namespace

float meter_exposure(std::span<const Film> films, std::size_t run) {
    std::vector<float> readings = read_meter(films, run, true);
    if (readings.empty()) readings = read_meter(films, run, false);
    if (readings.empty()) return 0;
    std::sort(readings.begin(), readings.end());
    const auto count = static_cast<double>(readings.size());
    const auto first = readings.begin() + static_cast<std::ptrdiff_t>(darkest_ignored * count);
    const auto last = readings.end() - static_cast<std::ptrdiff_t>(brightest_ignored * count);
    const double level = std::accumulate(first, last, 0.0) / static_cast<double>(last - first);
    return std::log2(mid_tone) - static_cast<float>(level);
}

}  // namespace lamplight
