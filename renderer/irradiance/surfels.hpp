#pragma once

#include "guiding/surface_cells.hpp"
#include "sampling/warp.hpp"
#include "simd/float8.hpp"

namespace lamplight {

/// A piece of one side of a surface that no wall divides: an eight-sided prism about a point. Its bounds were
/// probed when it was made, so that a look-up needs no ray.
struct Surfel {
    static constexpr float least_cosine = 0.8F;
    /// Of the angles of its sides, in the `Frame` of its normal.
    static constexpr float half_root = std::numbers::sqrt2_v<float> / 2;
    static constexpr simd::Float8 cosines{1, half_root, 0, -half_root, -1, -half_root, 0, half_root};
    static constexpr simd::Float8 sines{0, half_root, 1, half_root, 0, -half_root, -1, -half_root};

    vec3 origin;       ///< Just off the surface.
    float radius = 0;  ///< The greatest of its reaches.
    vec3 normal;
    float above = 0;
    float below = 0;
    std::array<std::uint8_t, 8> reaches{};  ///< To each side, in 255ths of the radius.

    float reach(int side) const { return static_cast<float>(reaches[side]) * (radius / 255); }

    [[gnu::always_inline]] bool covers(const vec3& point, const vec3& point_normal) const {
        const vec3 step = point - origin;
        const float height = glm::dot(step, normal);
        if (!(height <= above && height >= -below && glm::dot(normal, point_normal) > least_cosine))
            return false;
        const Frame frame{normal};
        const simd::Mask8 whole{reaches[0], reaches[1], reaches[2], reaches[3],
                                reaches[4], reaches[5], reaches[6], reaches[7]};
        return simd::bits(cosines * glm::dot(step, frame.x) + sines * glm::dot(step, frame.y) >
                          __builtin_convertvector(whole, simd::Float8) * (radius / 255)) == 0;
    }
};

/// Where the cache keeps light. Its cells are keyed by position and facing, and are small where many bounce
/// rays land. A cell has a surfel for each piece of surface in it that is worth one.
struct Surfels {
    static constexpr std::uint32_t none = ~std::uint32_t{0};

    /// The first of the cell's that covers the point, or `none`.
    [[gnu::always_inline]] std::uint32_t find_in(std::uint32_t cell, const vec3& point,
                                                 const vec3& normal) const {
        for (std::uint32_t i = starts[cell]; i < starts[cell + 1]; ++i) {
            if (items[i].covers(point, normal)) return i;
        }
        return none;
    }
    std::uint32_t find(const vec3& point, const vec3& normal) const {
        return find_in(cells.find(point, normal), point, normal);
    }

    SurfaceCells cells;
    std::vector<std::uint32_t> starts{0};  ///< Of each cell's surfels.
    std::vector<Surfel> items;
};

}  // namespace lamplight
