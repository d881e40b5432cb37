#include "report/noise.hpp"

#include <numeric>

namespace lamplight {
namespace {

/// Errors in pixels darker than this part of the image's mean count as if the pixels were that bright.
constexpr double black_level = 0.1;
constexpr std::size_t pixels_per_outlier = 1000;

double mean_of_lowest(std::vector<double> values, std::size_t count) {
    const auto end = values.begin() + static_cast<std::ptrdiff_t>(count);
    std::nth_element(values.begin(), end, values.end());
    return std::accumulate(values.begin(), end, 0.0) / static_cast<double>(count);
}

}  // namespace

Film merge_films(std::span<const Film> films) {
    Film merged{films.front().window};
    for (const Film& film : films) {
        merged.samples += film.samples;
        for (std::size_t i = 0; i < film.window.area(); ++i)
            merged.add(i, {film.counts[i], film.radiance[i]});
    }
    return merged;
}

std::vector<double> relative_variances(const Film& first, const Film& second, const Film& reference) {
    const std::vector<double> brightness = blurred_brightness(reference, reference.window);
    const std::size_t pixels = brightness.size();
    // Highlights would dominate a plain mean.
    const double black = black_level * mean_of_lowest(brightness, pixels - pixels / 20);
    std::vector<double> errors(pixels);
    for (std::size_t i = 0; i < pixels; ++i) {
        const dvec3 difference = dvec3{first.color(i)} - dvec3{second.color(i)};
        const double scale = brightness[i] * brightness[i] + black * black;
        // The difference has twice the variance of either render.
        if (scale > 0) errors[i] = glm::dot(difference, difference) / (3 * 2 * scale);
    }
    return errors;
}

double relative_variance(const Film& first, const Film& second, const Film& reference) {
    const std::size_t pixels = reference.window.area();
    return mean_of_lowest(relative_variances(first, second, reference), pixels - pixels / pixels_per_outlier);
}

}  // namespace lamplight
