/// Which regions of a film need more samples. A region is judged by its own pixels alone, on a grid that is
/// fixed to the image, so that crops and resumed runs decide alike.
#pragma once

#include "film/film.hpp"

namespace lamplight {

inline constexpr int region_side = 16;

struct NoiseTarget {
    float level = 0;     ///< The relative error at which a region stops.
    float mid_tone = 1;  ///< The brightness of the picture's lit surfaces.
    int most_samples = 0;
    int run_length = 0;
};

/// The root of the pixels' mean squared relative error, or rather an upper confidence bound of it.
/// Infinite while the region has found no light, which may be rare there, unless it is transparent.
float relative_error(const Film& film, const PixelWindow& region, const NoiseTarget& target);

std::vector<PixelWindow> unfinished_regions(const Film& film, const NoiseTarget& target);

}  // namespace lamplight
