#pragma once

#include "core/control.hpp"
#include "output/develop.hpp"
#include "output/open_image_denoise.hpp"

namespace lamplight {

/// These are the same for every frame and crop of a batch.
struct DenoiseOptions {
    float mid_tone = 1;      ///< The brightness of the picture's lit surfaces.
    bool prefilter = false;  ///< The albedo and the normals are noisy too.
    int tile_side = 2048;    ///< Bounds the memory, and changes no pixel.
};

/// The pixels that the denoised `window` depends on, in an image of `size`.
PixelWindow denoising_support(const PixelWindow& window, ivec2 size, bool prefilter);

/// The colours of `window`. They equal those of the whole image if the film, with features, covers its
/// support.
std::vector<Color> denoise(const OpenImageDenoise& library, const Film& film, const PixelWindow& window,
                           const DenoiseOptions& options, const Control& control);

/// A lamp may be thousands of times brighter than its surroundings, so a few samples leave its edge ragged.
/// Rays that only look for lamps are cheap, and such pixels get this many.
inline constexpr int lamp_edge_samples = 192;

std::vector<ivec2> find_lamp_edges(const Film& film, const PixelWindow& window, float mid_tone);
/// Puts `emission` in the place of what the film had found there.
void redraw_lamp_edges(Negative& negative, std::span<const ivec2> edges, std::span<const Color> emission);

}  // namespace lamplight
