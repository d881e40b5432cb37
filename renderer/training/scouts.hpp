#pragma once

#include "core/control.hpp"
#include "integrators/context.hpp"
#include "training/viewers.hpp"

namespace lamplight {

/// Light that comes to such a vertex is reflected, and not merely passed on.
inline bool is_matte_or_glossy(const Vertex& vertex) {
    return vertex.takes_light() && is_black(vertex.bsdf().transmittance());
}

/// The places that so many paths from the viewers come to.
std::vector<SurfacePoint> scout(const RenderContext& context, const Viewers& viewers, std::uint32_t paths,
                                const Control& control);

}  // namespace lamplight
