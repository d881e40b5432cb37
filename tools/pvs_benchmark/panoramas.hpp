#pragma once

#include <random>

#include "geometry/ray_scene.hpp"
#include "lamplight/visibility/map.hpp"

namespace lamplight::pvs {

/// The reference of Schaufler et al., section 7.1: the objects in twenty panoramas of 256 x 256 rays.
class Panoramas {
public:
    /// Each footprint, which must outlive this, becomes a prism. Rays pass those that do not block, and see
    /// them on the way.
    explicit Panoramas(std::span<const visibility::Footprint> footprints);

    /// From random points of the cell, at the eye's height.
    visibility::VisibleSet sample(const visibility::Rect& cell, double eye_height,
                                  std::mt19937& random) const {
        return cast(cell, eye_height, random, true);
    }
    /// The same rays with only the first hit on a blocker taken: the least that sampling can cost.
    visibility::VisibleSet sample_blockers(const visibility::Rect& cell, double eye_height,
                                           std::mt19937& random) const {
        return cast(cell, eye_height, random, false);
    }

private:
    visibility::VisibleSet cast(const visibility::Rect& cell, double eye_height, std::mt19937& random,
                                bool all) const;

    RayScene blockers_;
    RayScene others_;
    std::span<const visibility::Footprint> footprints_;
};

}  // namespace lamplight::pvs
