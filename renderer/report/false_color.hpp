#pragma once

#include <string>

#include "output/display.hpp"

namespace lamplight {

struct FalseColorMap {
    DisplayImage image;
    double limit = 1;  ///< The value at the bright end of the scale; the dark end is zero.
};

/// One of the film's counts, for each sample. A few extreme pixels may lie beyond the limit.
FalseColorMap false_color(const Film& film, float PixelLayers::*count);

/// "#rrggbb", for a position from 0 to 1 along the scale.
std::string heat_css(double position);
/// The scale, as a CSS gradient.
std::string false_color_gradient();

}  // namespace lamplight
