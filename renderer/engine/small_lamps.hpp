#pragma once

#include "film/pixel_window.hpp"
#include "sampling/pixel_filter.hpp"

namespace lamplight {

struct PosedFrame;

/// The lamps that cover so little of the picture that camera rays would find them only by luck. They are
/// drawn from their own side: each point of one that the lens sees is splatted onto the film.
struct SmallLamps {
    std::vector<std::uint8_t> drawn;  ///< By light.
    std::vector<vec4> pixels;         ///< Their radiance, and the part of the pixel that they cover.
};

/// `mid_tone` is the brightness of the picture's lit surfaces.
SmallLamps draw_small_lamps(const PosedFrame& frame, const PixelWindow& window, const FilterSampler& filter,
                            float mid_tone);

}  // namespace lamplight
