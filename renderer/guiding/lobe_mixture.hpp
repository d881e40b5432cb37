/// Directions towards bright patches. A patch is kept as an ellipsoid in the world, so its lobe has the right
/// parallax and shape from any point: a spot on a ceiling is a thin sliver from across the room.
///
/// In the space where the ellipsoid is a ball, the lobe is round, with density proportional to
/// 1 / (width + 1 - cos)^3. A linear map takes it to the world, as in Heitz et al., "Real-Time
/// Polygonal-Light Shading with Linearly Transformed Cosines" (2016).
#pragma once

#include <span>

#include <glm/mat3x3.hpp>

#include "core/math.hpp"
#include "simd/float8.hpp"

namespace lamplight {

struct BrightPatch {
    vec3 center;
    glm::mat3 covariance;  ///< Positive definite.
    float intensity;       ///< The part of it that is seen.
};

/// Eight patches side by side.
struct PatchGroup {
    void set(int lane, const BrightPatch& patch);

    /// Into the space of the ball, by the inverse of the covariance's Cholesky factor.
    [[gnu::always_inline]] simd::Vec3x8 whiten(const auto& v) const {
        return {diagonal.x * v.x, lower.x * v.x + diagonal.y * v.y,
                lower.y * v.x + lower.z * v.y + diagonal.z * v.z};
    }

    simd::Vec3x8 center;
    simd::Vec3x8 diagonal{simd::Float8{} + 1, simd::Float8{} + 1, simd::Float8{} + 1};
    simd::Vec3x8 lower;
    simd::Float8 radius = simd::Float8{} + 1;
    simd::Float8 intensity{};
};

/// Some patches as they are seen from one point.
class LobeMixture {
public:
    static constexpr std::size_t most_groups = 8;

    /// Returns about the irradiance that they give. If that is 0, there is nothing to sample.
    float aim(std::span<const PatchGroup> patches, const vec3& point, const vec3& normal);

    vec3 sample(vec2 u, float lobe) const;
    float pdf(const vec3& direction) const;

private:
    struct Lobes {
        simd::Vec3x8 axis;  ///< In the space of the ball.
        simd::Float8 width;
        simd::Float8 scale;  ///< The weight, times all that is constant in the density.
        simd::Float8 sums;   ///< Of the weights, up to each.
    };

    std::span<const PatchGroup> patches_;
    std::array<Lobes, most_groups> lobes_;
    float total_ = 0;
};

}  // namespace lamplight
