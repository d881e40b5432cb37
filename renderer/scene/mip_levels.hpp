/// Williams, "Pyramidal Parametrics" (1983).
#pragma once

#include <bit>

#include "scene/image.hpp"

namespace lamplight {

/// Sides are halved and rounded up, so that a texel never spans more than 2^level of the image's.
inline ivec2 mip_size(ivec2 size, int level) {
    return ((size - 1) >> level) + 1;
}

/// The one of a single texel.
inline int last_mip_level(ivec2 size) {
    return static_cast<int>(std::bit_width(static_cast<unsigned>(std::max(size.x, size.y) - 1)));
}

/// The levels from `first`, which is at least 1, to the last. A mean is that of the level
/// before, in linear light, and does not depend on `first`. They are linear: floats for floats, and else 16
/// bits.
std::vector<Image> make_mip_levels(const Image& image, Reduction reduction, int first);

}  // namespace lamplight
