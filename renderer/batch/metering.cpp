#include "batch/metering.hpp"

#include "film/meter.hpp"
#include "scene/pose.hpp"

namespace lamplight {
namespace {

constexpr int metered_rows = 32;
constexpr int metered_samples = 8;

/// One in this many rows is sampled again, to see how its features change.
constexpr std::size_t rows_a_repeat = 4;
/// Prefiltering takes twice as long as the denoising itself, and gains nothing below this error.
constexpr double tolerated_feature_error = 0.04;

/// The mean squared error that the features of `strips` have now. Samples them further.
double feature_variance(Renderer& renderer, std::span<Film> strips) {
    double sum = 0;
    double pixels = 0;
    for (std::size_t row = strips.size() / 2 % rows_a_repeat; row < strips.size(); row += rows_a_repeat) {
        Film& strip = strips[row];
        const Film before = strip;
        renderer.render(strip, strip.samples);
        for (std::size_t i = 0; i < strip.window.area(); ++i, ++pixels) {
            const vec3 albedo = strip.mean_features(i).albedo - before.mean_features(i).albedo;
            const vec3 normal = strip.mean_features(i).normal - before.mean_features(i).normal;
            sum += glm::dot(albedo, albedo) + glm::dot(normal, normal);
        }
    }
    // Doubling the samples moves a mean by half its variance.
    return 2 * sum / (6 * pixels);
}

}  // namespace

float Metering::mid_tone() const {
    return lamplight::mid_tone * std::exp2(-exposure);
}

int choose_metered_frame(Renderer& renderer, const Scene& scene, ivec2 size) {
    constexpr int most_sketches = 9;
    constexpr float tolerated_stops = 2;
    const std::vector<int> frames = spread_frames(scene, most_sketches);
    if (frames.size() == 1) return frames.front();
    const ivec2 small = glm::max(size * 48 / std::max(size.x, size.y), 1);
    std::vector<std::pair<float, int>> exposures;
    for (const int frame : frames) {
        const Film film = renderer.sketch(frame, small, Renderer::sample_run);
        bool lit = false;
        for (std::size_t p = 0; p < film.window.area(); ++p) lit = lit || !is_black(film.radiance[p]);
        exposures.emplace_back(lit ? meter_exposure({&film, 1}) : infinity, frame);
    }
    const float first = exposures.front().first;
    std::ranges::sort(exposures);
    // Dark frames are meant to look dark.
    const float darkest = exposures.front().first + 2 * tolerated_stops;
    std::erase_if(exposures, [&](const auto& entry) { return entry.first > darkest; });
    const auto [typical, frame] = exposures[(exposures.size() - 1) / 2];
    return std::abs(first - typical) > tolerated_stops ? frame : frames.front();
}

Metering meter(Renderer& renderer, const RenderSettings& settings) {
    const int rows = std::min(metered_rows, settings.size.y);
    const int samples = std::min(metered_samples, settings.spp);
    std::vector<Film> strips;
    strips.reserve(rows);
    for (int row = 0; row < rows; ++row) {
        const int y = (2 * row + 1) * settings.size.y / (2 * rows);
        strips.push_back(
            Film{{{0, y}, {settings.size.x, y + 1}}, {.features = true, .layers = true}, settings.filter});
        renderer.render(strips.back(), samples);
    }
    const float exposure = meter_exposure(strips);
    const double error = std::sqrt(feature_variance(renderer, strips) * samples / settings.spp);
    return {exposure, error > tolerated_feature_error};
}

}  // namespace lamplight
