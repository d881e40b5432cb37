#pragma once

#include <algorithm>

#include "lamplight/visibility/box.hpp"

namespace lamplight::visibility {

/// Viewcells and occludees are grown, and blockers shrunk, by this much of their largest coordinate.
/// It is 16 to 32 float ulps: more than our own rounding and a ray tracer's together, so a segment that
/// is called blocked stays blocked when it is traced in floats.
inline constexpr float rounding_margin = 0x1p-19F;

template <typename T>
T magnitude(const BasicBox<3, T>& box) {
    const auto far = glm::max(glm::abs(box.min), glm::abs(box.max));
    return std::max({far.x, far.y, far.z});
}

template <typename T>
BasicBox<3, T> rounded_outward(const BasicBox<3, T>& box) {
    return box.grown(magnitude(box) * rounding_margin);
}

using DoubleBox = BasicBox<3, double>;

}  // namespace lamplight::visibility
