#pragma once

#include "core/control.hpp"
#include "film/sight.hpp"
#include "output/open_image_denoise.hpp"

namespace lamplight {

/// These are the same for every frame and crop of a batch.
struct DenoiseOptions {
    float mid_tone = 1;    ///< The brightness of the picture's lit surfaces.
    int tile_side = 2048;  ///< Bounds the memory, and changes no pixel.
};

/// The pixels that the denoised `window` depends on, in an image of `size`.
PixelWindow denoising_support(const PixelWindow& window, ivec2 size);

/// The colours of `window`. They equal those of the whole image if the film, with features, covers its
/// support. `sight` is for each pixel of the film.
std::vector<Color> denoise(const OpenImageDenoise& library, const Film& film,
                           std::span<const PixelSight> sight, const PixelWindow& window,
                           const DenoiseOptions& options, const Control& control);

}  // namespace lamplight
