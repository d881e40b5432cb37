#pragma once

#include "integrators/vertex.hpp"

namespace lamplight {

struct CachedLight {
    Color irradiance{0};  ///< Already weighted by `coverage`.
    float coverage = 0;   ///< The path tracer finds the rest.
};

/// Knows the irradiance from all but the emitters, so that a path need not go on from a diffuse surface.
class IndirectLight {
public:
    virtual ~IndirectLight() = default;

    /// Nothing of an earlier run may change an answer in this one.
    virtual void start_run() = 0;
    virtual CachedLight at(const Vertex& vertex, const vec3& wo, float path_length) = 0;
};

/// What one gather ray brings back.
struct Arrival {
    Color radiance{0};
    float distance = infinity;
};

}  // namespace lamplight
