#pragma once

#include "core/control.hpp"
#include "integrators/context.hpp"

namespace lamplight {

/// Light that leaves a point of a surface.
struct Photon {
    vec3 origin;
    vec3 normal;
    float flux;
};

/// Shoots `counts[light]` paths from each light, and as many as the entry after those from the sky. Suns and
/// the sky aim at `focus`.
std::vector<Photon> shoot_photons(const RenderContext& context, std::span<const std::uint32_t> counts,
                                  const Box& focus, int bounces, const Control& control);

}  // namespace lamplight
