#include "film/film.hpp"

namespace lamplight {

Film::Film(PixelWindow pixels, FilmContents kept, PixelFilter pixel_filter)
    : window{pixels},
      contents{kept},
      filter{pixel_filter},
      counts(pixels.area()),
      radiance{pixels.area(), kept.compensated},
      doublings(pixels.area()),
      alpha{kept.alpha ? pixels.area() : 0, kept.compensated},
      features{kept.features ? pixels.area() : 0, kept.compensated},
      layers{kept.layers ? pixels.area() : 0, kept.compensated},
      illuminance{kept.illuminance ? pixels.area() : 0, kept.compensated},
      groups{kept.groups * pixels.area(), kept.compensated} {}

std::size_t Film::bytes_a_pixel(FilmContents kept) {
    const Film pixel{{{0, 0}, {1, 1}}, kept};
    std::size_t bytes = 0;
    for_each_array(pixel, [&](auto array) { bytes += array.size_bytes(); });
    return bytes;
}

void Film::add(std::size_t pixel, const PixelSamples& run) {
    counts[pixel] += run.count;
    radiance.add(pixel, run.radiance);
    if (std::has_single_bit(static_cast<unsigned>(counts[pixel]))) {
        const float brightness = mean(color(pixel));
        doublings[pixel] = {brightness, brightness - doublings[pixel].brightness};
    }
    if (contents.alpha) alpha.add(pixel, run.alpha);
    if (contents.features) features.add(pixel, run.features);
    if (contents.layers) layers.add(pixel, run.layers);
    if (contents.illuminance) illuminance.add(pixel, run.illuminance);
    for (std::size_t i = 0; i < run.groups.size(); ++i)
        groups.add(pixel * contents.groups + i, run.groups[i]);
}

PixelFeatures Film::mean_features(std::size_t pixel) const {
    const PixelFeatures& sums = features[pixel];
    const float count = std::max(sums.samples, 1.0F);
    return {glm::clamp(sums.albedo / count, 0.0F, 1.0F), glm::clamp(sums.normal / count, -1.0F, 1.0F),
            sums.direct / count, sums.samples, sums.emitted / count};
}

float Film::variance(std::size_t pixel) const {
    const Doubling& last = doublings[pixel];
    const float share =
        static_cast<float>(std::bit_floor(static_cast<unsigned>(counts[pixel]))) / divisor(pixel);
    // The second term is for the samples since. With these weights the sum is unbiased for independent ones.
    return share > 0 ? share * (share * square(last.change) + square(mean(color(pixel)) - last.brightness))
                     : infinity;
}

std::vector<double> blurred_brightness(const Film& film, const PixelWindow& window) {
    constexpr int radius = 2;
    std::vector<float> sharp;
    window.for_each([&](ivec2 pixel) { sharp.push_back(mean(film.color(film.window.index(pixel)))); });
    std::vector<double> blurred;
    window.for_each([&](ivec2 pixel) {
        const PixelWindow near = PixelWindow{pixel, pixel + 1}.grown(radius).within(window);
        double sum = 0;
        near.for_each([&](ivec2 other) { sum += sharp[window.index(other)]; });
        blurred.push_back(sum / static_cast<double>(near.area()));
    });
    return blurred;
}

}  // namespace lamplight
