#include "film/display.hpp"

#include <numeric>

#include <tbb/parallel_for.h>

namespace lamplight {
namespace {

constexpr float shoulder_start = 0.6F;
constexpr float desaturation = 0.15F;

constexpr float mid_tone = 0.2F;
/// Pixels are metered in runs, since a noisy pixel's logarithm is too low on average.
constexpr std::size_t meter_run = 8;
/// The meter ignores deep shadow, and the lamps themselves.
constexpr double darkest_ignored = 0.4;
constexpr double brightest_ignored = 0.03;

/// The logarithm of the brightness of each run that is not black. By luminance, a pure blue would burn out.
std::vector<float> read_meter(std::span<const Film> films, bool surfaces_only) {
    std::vector<float> readings;
    for (const Film& film : films) {
        for (std::size_t first = 0; first < film.radiance.size(); first += meter_run) {
            float sum = 0;
            int samples = 0;
            for (std::size_t i = first; i < std::min(first + meter_run, film.radiance.size()); ++i) {
                if (surfaces_only && film.layers.at(i).hits == 0) continue;
                sum += max_component(film.radiance[i]);
                samples += film.samples;
            }
            if (sum > 0 && std::isfinite(sum))
                readings.push_back(std::log2(sum / static_cast<float>(samples)));
        }
    }
    return readings;
}

}  // namespace

// The highlight compression of Khronos PBR Neutral, without its toe, which would crush a night scene.
Color tone_map(Color color) {
    for (int i = 0; i < 3; ++i) color[i] = color[i] > 0 ? std::min(color[i], 1e30F) : 0;
    const float peak = max_component(color);
    if (peak <= shoulder_start) return color;
    constexpr float headroom = 1 - shoulder_start;
    const float new_peak = 1 - square(headroom) / (peak - shoulder_start + headroom);
    const float whiteness = 1 - 1 / (desaturation * (peak - new_peak) + 1);
    return glm::mix(color * (new_peak / peak), Color{new_peak}, whiteness);
}

std::uint8_t encode_srgb(float linear) {
    const float encoded =
        linear <= 0.0031308F ? 12.92F * linear : 1.055F * std::pow(linear, 1 / 2.4F) - 0.055F;
    return static_cast<std::uint8_t>(std::lround(255 * std::clamp(encoded, 0.0F, 1.0F)));
}

DisplayImage display(const Film& film, float exposure) {
    DisplayImage image{film.window.size(), std::vector<std::uint8_t>(3 * film.window.area())};
    const float gain = std::exp2(exposure) / static_cast<float>(std::max(film.samples, 1));
    tbb::parallel_for(std::size_t{0}, film.window.area(), [&](std::size_t pixel) {
        const Color color = tone_map(gain * film.radiance[pixel]);
        for (int i = 0; i < 3; ++i) image.rgb[3 * pixel + i] = encode_srgb(color[i]);
    });
    return image;
}

float meter_exposure(std::span<const Film> films) {
    std::vector<float> readings = read_meter(films, true);
    if (readings.empty()) readings = read_meter(films, false);
    if (readings.empty()) return 0;
    std::sort(readings.begin(), readings.end());
    const auto count = static_cast<double>(readings.size());
    const auto first = readings.begin() + static_cast<std::ptrdiff_t>(darkest_ignored * count);
    const auto last = readings.end() - static_cast<std::ptrdiff_t>(brightest_ignored * count);
    const double level = std::accumulate(first, last, 0.0) / static_cast<double>(last - first);
    return std::log2(mid_tone) - static_cast<float>(level);
}

}  // namespace lamplight
