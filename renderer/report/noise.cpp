#include "report/noise.hpp"

#include <numeric>

namespace lamplight {
namespace {

/// A noisy divisor would hide the very noise that is measured.
constexpr int blur_radius = 2;
/// Errors in pixels darker than this part of the image's mean count as if the pixels were that bright.
constexpr double black_level = 0.1;
constexpr std::size_t pixels_per_outlier = 1000;

std::vector<double> blurred_brightness(const Film& film) {
    const PixelWindow& window = film.window;
    std::vector<double> result;
    result.reserve(window.area());
    for (int y = window.min.y; y < window.max.y; ++y) {
        for (int x = window.min.x; x < window.max.x; ++x) {
            const PixelWindow near{glm::max(ivec2{x, y} - blur_radius, window.min),
                                   glm::min(ivec2{x, y} + blur_radius + 1, window.max)};
            double sum = 0;
            for (ivec2 p = near.min; p.y < near.max.y; ++p.y) {
                for (p.x = near.min.x; p.x < near.max.x; ++p.x) sum += mean(film.radiance[window.index(p)]);
            }
            result.push_back(sum / static_cast<double>(near.area() * film.samples));
        }
    }
    return result;
}

double mean_of_lowest(std::vector<double> values, std::size_t count) {
    const auto end = values.begin() + static_cast<std::ptrdiff_t>(count);
    std::nth_element(values.begin(), end, values.end());
    return std::accumulate(values.begin(), end, 0.0) / static_cast<double>(count);
}

}  // namespace

Film merge_films(std::span<const Film> films) {
    Film merged{films.front().window, false};
    for (const Film& film : films) {
        merged.samples += film.samples;
        for (std::size_t i = 0; i < film.radiance.size(); ++i) merged.radiance[i] += film.radiance[i];
    }
    return merged;
}

double relative_variance(const Film& first, const Film& second, const Film& reference) {
    const std::vector<double> brightness = blurred_brightness(reference);
    const std::size_t pixels = brightness.size();
    // Highlights would dominate a plain mean.
    const double black = black_level * mean_of_lowest(brightness, pixels - pixels / 20);
    std::vector<double> errors(pixels);
    for (std::size_t i = 0; i < pixels; ++i) {
        const dvec3 difference = dvec3{first.radiance[i]} / static_cast<double>(first.samples) -
                                 dvec3{second.radiance[i]} / static_cast<double>(second.samples);
        const double scale = brightness[i] * brightness[i] + black * black;
        // The difference has twice the variance of either render.
        if (scale > 0) errors[i] = glm::dot(difference, difference) / (3 * 2 * scale);
    }
    return mean_of_lowest(std::move(errors), pixels - pixels / pixels_per_outlier);
}

}  // namespace lamplight
