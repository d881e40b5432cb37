#pragma once

#include "film/film.hpp"

namespace lamplight {

/// Pixels are looked at in blocks of this side.
inline constexpr int look_block = 4;

/// What a pixel shows, before any light falls on it. Camera rays alone tell that, and are cheap, so a
/// denoised picture has it from many more of them than it has light paths.
struct PixelSight {
    Color albedo{0};  ///< These three are as in `PixelFeatures`.
    vec3 normal{0};
    Color emitted{0};
    float alpha = 0;
};

/// From the film's own samples.
inline PixelSight sight_of(const Film& film, std::size_t pixel) {
    const PixelFeatures features = film.mean_features(pixel);
    return {features.albedo, features.normal, features.complete_samples() > 0 ? features.emitted : Color{0},
            film.opacity(pixel)};
}

}  // namespace lamplight
