#pragma once

#include <vector>

#include "core/math.hpp"

namespace lamplight {

/// Pixels from `min` up to but excluding `max`; (0, 0) is the top left.
struct PixelWindow {
    ivec2 min{0};
    ivec2 max{0};

    ivec2 size() const { return max - min; }
    std::size_t area() const { return static_cast<std::size_t>(size().x) * size().y; }
    std::size_t index(ivec2 pixel) const {
        return static_cast<std::size_t>(pixel.y - min.y) * size().x + (pixel.x - min.x);
    }
};

/// What the extra layers are made from. All are sums over a pixel's samples.
struct PixelLayers {
    Color albedo{0};   ///< Of the first surface that is not a mirror or clear glass, in [0, 1].
    vec3 normal{0};    ///< Its shading normal, in world space.
    float depth = 0;   ///< Distance to the first surface along the view axis; divide by `hits`.
    float hits = 0;    ///< Samples that met a surface.
    Color direct{0};   ///< Emitters in view and their light after one bounce; the rest is indirect.
    float traced = 0;  ///< Shadow rays, as in `ShadowRayCounts`.
    float blocked = 0;
    float culled = 0;
    float candidates = 0;  ///< Lights that may be visible from the first surface.
};

/// Sums of samples under a box filter.
struct Film {
    Film(PixelWindow pixels, bool with_layers)
        : window{pixels}, radiance(pixels.area(), Color{0}), layers(with_layers ? pixels.area() : 0) {}

    PixelWindow window;
    int samples = 0;  ///< In every pixel.
    std::vector<Color> radiance;
    std::vector<PixelLayers> layers;  ///< Empty unless asked for.
};

}  // namespace lamplight
