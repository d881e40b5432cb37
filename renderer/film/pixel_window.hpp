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
    bool operator==(const PixelWindow&) const = default;

    PixelWindow within(const PixelWindow& limit) const {
        return {glm::max(min, limit.min), glm::min(max, limit.max)};
    }
    bool contains(const PixelWindow& other) const { return other.within(*this) == other; }
    PixelWindow grown(int margin) const { return {min - margin, max + margin}; }
    /// Grown to the lines of the image's grid of `step` pixels.
    PixelWindow aligned(int step) const {
        return {glm::max(min, 0) / step * step, (max + step - 1) / step * step};
    }

    /// Its parts in the image's grid of `side` pixels, row by row.
    std::vector<PixelWindow> tiles(int side) const {
        std::vector<PixelWindow> result;
        const PixelWindow grid = aligned(side);
        for (ivec2 corner = grid.min; corner.y < max.y; corner.y += side) {
            for (corner.x = grid.min.x; corner.x < max.x; corner.x += side)
                result.push_back(within({corner, corner + side}));
        }
        return result;
    }

    template <typename Visit>
    void for_each(Visit visit) const {
        for (ivec2 pixel = min; pixel.y < max.y; ++pixel.y) {
            for (pixel.x = min.x; pixel.x < max.x; ++pixel.x) visit(pixel);
        }
    }
};

}  // namespace lamplight
