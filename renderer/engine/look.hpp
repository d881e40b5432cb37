#pragma once

#include "film/sight.hpp"

namespace lamplight {

struct PosedFrame;

/// What each pixel of a film with features shows. It goes on from the film's own samples with camera rays
/// alone, where and for as long as they change much. `mid_tone` is the brightness of the picture's lit
/// surfaces. The result is that of the whole image, but within a block of `look_block` pixels from a crop's
/// edge.
std::vector<PixelSight> look(const PosedFrame& frame, const Film& film, float mid_tone);

}  // namespace lamplight
