/// A coarse mesh with smooth normals shadows itself in steps. So light from between a face's plane and the
/// smooth one is traced from a little above the face (Hanika, "Hacking the Shadow Terminator", 2021).
#pragma once

#include "geometry/part.hpp"

namespace lamplight {

class SmoothTriangle {
public:
    /// `normal` is the face's, on either side.
    SmoothTriangle(const Part& part, std::uint32_t triangle, const Corners& corners, const vec3& normal,
                   float time = mid_shutter);

    /// How far above the face such a ray starts; 0 if the surface is flat or hollow on this side.
    float lift(vec2 weights) const;
    /// On either side.
    float greatest_lift() const;

private:
    /// How far each corner lies below the tangent plane of each; all zero unless the triangle is curved.
    glm::mat3 depths_{0};
};

}  // namespace lamplight
