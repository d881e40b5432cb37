#pragma once

#include "integrators/path.hpp"

namespace lamplight {

/// Where bounce rays go: by the BSDF, or towards the bright patches that a cell sees.
class Guide {
public:
    /// For `vertex` and those that share its patch.
    void aim(const LightField* field, const Vertex& vertex);

    /// The weight is by the balance heuristic between the two. The density is the BSDF's alone: light samples
    /// are weighed against that, so they need not know of the guide.
    BsdfSample sample(const Bsdf& bsdf, vec2 u, float lobe) const;

private:
    LobeMixture lobes_;
    float share_ = 0;  ///< Of the lobes, for a Lambertian surface.
};

}  // namespace lamplight
