#pragma once

#include <string>
#include <vector>

#include "output/display.hpp"

namespace lamplight {

/// Night blue at 0 to lamp yellow at 1, in sRGB from 0 to 255. Lightness rises all the way, so the order
/// survives colour blindness.
glm::ivec3 heat_color(double position);

/// A logarithmic scale of illuminance.
struct LuxScale {
    static constexpr int decades = 3;

    double top = 1000;

    /// The first of 1, 3, 10, 30 and so on that holds `lux`.
    static LuxScale holding(double lux);

    /// From 0 to 1.
    double position(double lux) const;
    /// Round values along it.
    std::vector<double> ticks() const;
    /// "0.3", "300", "30k"
    static std::string label(double lux);
};

/// The image's illuminance layer, with the scale along the bottom of the whole picture of `size`.
DisplayImage draw_illuminance(const LinearImage& image, ivec2 size, const LuxScale& scale);

}  // namespace lamplight
