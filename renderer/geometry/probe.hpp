#pragma once

#include "core/math.hpp"

namespace lamplight {

/// A point at which illuminance is measured, in the world's space. It casts no shadow.
struct Probe {
    vec3 origin;
    vec3 normal;

    /// Enough to clear a surface that it lies in.
    float offset() const { return 1e-5F + 0x1p-18F * max_component(glm::abs(origin)); }
};

}  // namespace lamplight
