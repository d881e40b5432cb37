#pragma once

#include <bit>

#include "simd/float8.hpp"
#include "umbrae/polygons.hpp"

namespace lamplight::visibility {

/// How far `box` reaches into `space`; negative if it stays outside.
inline float reach_into(const Box& box, const HalfSpace& space) {
    return glm::dot(glm::abs(space.normal), box.size() / 2.0F) + glm::dot(space.normal, box.center()) +
           space.offset;
}

/// The bounds of the part of `box` within `space`, or of its nearest corner if there is none.
[[gnu::always_inline]] inline Box bounds_within(const Box& box, const HalfSpace& space) {
    const float depth = std::max(reach_into(box, space), 0.0F);
    Box within = box;
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; ++axis) {
        const float slope = space.normal[axis];
        const float length = depth / std::abs(slope);
        if (slope > 0) within.min[axis] = std::max(box.min[axis], box.max[axis] - length);
        if (slope < 0) within.max[axis] = std::min(box.max[axis], box.min[axis] + length);
    }
    return within;
}

/// Eight half-spaces, each the side where its height is positive. Unused lanes hold all of space.
struct Planes {
    simd::Vec3x8 normal;
    simd::Float8 offset = simd::Float8{} + 1;

    simd::Float8 height(const glm::vec3& point) const { return normal.dot(point) + offset; }
    /// A bit for each half-space that does not hold all of `box`.
    unsigned not_holding(const glm::vec3& center, const glm::vec3& half_size) const {
        return simd::bits(height(center) > normal.absolute().dot(half_size)) ^ 0xFF;
    }
    bool exclude(const glm::vec3& center, const glm::vec3& half_size) const {
        return simd::bits(height(center) < -normal.absolute().dot(half_size)) != 0;
    }
};

/// What a polygon hides from a viewcell that lies wholly to one side of it.
struct Umbra {
    /// Lanes 0 to 6 are the polygon's sides; this one is the polygon's own plane.
    static constexpr int behind = Polygon::max_sides;

    /// Through each side, the plane that supports the viewcell.
    Planes supporting;
    /// The shadow from the viewcell's centre. Unlike umbrae, those of neighbours leave no gap.
    Planes central;
    std::uint32_t polygon = 0;
    bool flipped = false;  ///< The viewcell is on the side that the normal points away from.
    bool active = false;

    /// Empty if the polygon's plane cuts the viewcell.
    static std::optional<Umbra> cast(const Polygon& polygon, const Box& viewcell);

    /// The bounds of what is left of `box` without the umbra. `cutting` is from `not_holding`.
    Box subtract_from(const Box& box, unsigned cutting) const {
        Box rest;
        for (; cutting != 0; cutting &= cutting - 1) {
            const int lane = std::countr_zero(cutting);
            const simd::Vec3x8& inward = supporting.normal;
            rest.extend(bounds_within(
                box, {{-inward.x[lane], -inward.y[lane], -inward.z[lane]}, -supporting.offset[lane]}));
        }
        return rest;
    }
};

/// How much a polygon hides, after Koltun and Cohen-Or, "Selecting Effective Occluders for Visibility
/// Culling" (2000): the cross-section of its umbra at the distance `range`, not its solid angle.
float umbra_size(const Polygon& polygon, const Box& viewcell, float range);

}  // namespace lamplight::visibility
