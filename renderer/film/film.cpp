#include "film/film.hpp"

namespace lamplight {

Film::Film(PixelWindow pixels, FilmContents kept, PixelFilter pixel_filter)
    : window{pixels},
      contents{kept},
      filter{pixel_filter},
      counts(pixels.area()),
      radiance{pixels.area(), kept.compensated},
      deviations{pixels.area(), kept.compensated},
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
    // Chan, Golub and LeVeque's update, which cancels no digits.
    const auto before = static_cast<float>(counts[pixel]);
    const auto added = static_cast<float>(run.count);
    const float step = mean(run.radiance) / added - mean(color(pixel));
    if (before > 0) deviations.add(pixel, square(step) * (before * added / (before + added)));

    counts[pixel] += run.count;
    radiance.add(pixel, run.radiance);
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

float Film::variance(std::size_t pixel, int run_length) const {
    const int runs = (counts[pixel] + run_length - 1) / run_length;
    return runs > 1 ? deviations[pixel] / (static_cast<float>(runs - 1) * divisor(pixel)) : infinity;
}

}  // namespace lamplight
