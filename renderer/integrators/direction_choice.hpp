#pragma once

#include "integrators/vertex.hpp"

namespace lamplight {

/// Where the bounce rays of one patch go: by the BSDF, or towards the bright patches that its cell sees.
class DirectionChoice {
public:
    /// For `vertex` and those that lie close to it in its plane.
    void prepare(const RenderContext& context, const Vertex& vertex);

    /// The weight is by the balance heuristic between the two. The density is the BSDF's alone: light samples
    /// are weighed against that, so they need not know of the guide.
    BsdfSample sample(const Bsdf& bsdf, vec2 u, float lobe) const;

private:
    LobeMixture lobes_;
    float share_ = 0;  ///< Of the lobes, for a Lambertian surface.
};

}  // namespace lamplight
