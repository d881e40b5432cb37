#include "film/adaptive_sampling.hpp"

#include <tbb/parallel_for.h>

namespace lamplight {
namespace {

/// Errors in pixels darker than this part of the mid-tone count as if the pixels were that bright.
constexpr float black_level = 0.1F;
/// Standard errors added to the estimate. Where a few bright samples decide it, that doubles it or more.
constexpr double confidence = 1;
/// Light that a region has not yet found leaves no trace in its variance. So the more samples a user allows,
/// the longer each region looks: for this part of them, and for two runs at least.
constexpr int least_share = 16;

/// A transparent film shows that the camera has met nothing there, so its black hides no rare light.
bool is_empty(const Film& film, const PixelWindow& region) {
    bool empty = true;
    region.for_each([&](ivec2 pixel) { empty = empty && film.opacity(film.window.index(pixel)) == 0; });
    return empty;
}

bool is_finished(const Film& film, const PixelWindow& region, const NoiseTarget& target) {
    int most = 0;
    region.for_each([&](ivec2 pixel) { most = std::max(most, film.counts[film.window.index(pixel)]); });
    // It stopped earlier, or was interrupted in the middle of a run.
    if (most != film.samples) return most < film.samples;
    const int least = std::max(2 * target.run_length, target.most_samples / least_share);
    return most >= least && most % target.run_length == 0 &&
           relative_error(film, region, target) < target.level;
}

}  // namespace

float relative_error(const Film& film, const PixelWindow& region, const NoiseTarget& target) {
    double sum = 0;
    double sum_of_squares = 0;
    const std::vector<double> brightness = blurred_brightness(film, region);
    const bool lit = std::ranges::max(brightness) > 0;
    const double black = black_level * target.mid_tone;
    region.for_each([&](ivec2 pixel) {
        const double around = brightness[region.index(pixel)];
        const double error = film.variance(film.window.index(pixel)) / (around * around + black * black);
        sum += error;
        sum_of_squares += error * error;
    });
    const auto pixels = static_cast<double>(region.area());
    const double spread = std::sqrt(std::max(sum_of_squares - sum * sum / pixels, 0.0));
    return (lit || is_empty(film, region)) && std::isfinite(sum)
               ? static_cast<float>(std::sqrt((sum + confidence * spread) / pixels))
               : infinity;
}

std::vector<PixelWindow> unfinished_regions(const Film& film, const NoiseTarget& target) {
    std::vector<PixelWindow> regions = film.window.tiles(region_side);
    tbb::parallel_for(std::size_t{0}, regions.size(), [&](std::size_t i) {
        if (is_finished(film, regions[i], target)) regions[i] = {};
    });
    std::erase(regions, PixelWindow{});
    return regions;
}

}  // namespace lamplight
