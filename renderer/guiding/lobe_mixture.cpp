#include "guiding/lobe_mixture.hpp"

#include <bit>

#include "check/assert.hpp"
#include "sampling/warp.hpp"

namespace lamplight {
namespace {

/// A lobe is a little wider than its patch.
constexpr float spread = 1.5F;

using simd::Float8;

/// Narrower lobes would be lost in the rounding of a direction.
constexpr float least_width = 1e-7F;
constexpr float greatest_width = 4;

/// The part of a lobe's integral over an endless plane that lies on the sphere.
template <typename T>
[[gnu::always_inline]] inline T mass_on_sphere(const T& width) {
    const T beyond = width / (2 + width);
    return 1 - beyond * beyond;
}

}  // namespace

void PatchGroup::set(int lane, const BrightPatch& patch) {
    const glm::dmat3 c{patch.covariance};
    glm::dmat3 factor{0};
    factor[0] = c[0] / std::sqrt(c[0].x);
    factor[1].y = std::sqrt(c[1].y - factor[0].y * factor[0].y);
    factor[1].z = (c[1].z - factor[0].y * factor[0].z) / factor[1].y;
    factor[2].z = std::sqrt(c[2].z - factor[0].z * factor[0].z - factor[1].z * factor[1].z);
    LAMPLIGHT_ASSERT(factor[2].z > 0);
    const double size = std::sqrt(c[0].x + c[1].y + c[2].z);
    // Without its size, which would overflow the determinant in other units.
    const glm::dmat3 inverse = glm::inverse(factor / size);

    center.set(lane, patch.center);
    diagonal.set(lane, dvec3{inverse[0].x, inverse[1].y, inverse[2].z});
    lower.set(lane, dvec3{inverse[0].y, inverse[0].z, inverse[1].z});
    radius[lane] = static_cast<float>(size);
    intensity[lane] = patch.intensity;
}

float LobeMixture::aim(std::span<const PatchGroup> patches, const vec3& point, const vec3& normal) {
    return simd::dispatch([&]() -> float {
        LAMPLIGHT_ASSERT(patches.size() <= most_groups);
        patches_ = patches;
        float total = 0;
        for (std::size_t i = 0; i < patches.size(); ++i) {
            const PatchGroup& group = patches[i];
            const simd::Vec3x8 step = group.center.minus(point);
            const Float8 falloff = 1 / (step.dot(step) + group.radius * group.radius);
            const Float8 weight =
                group.intensity * falloff *
                (simd::positive(step.dot(normal) + 0.2F * group.radius) * simd::sqrt(falloff));

            // The shift gives a point at the very centre an axis.
            const simd::Vec3x8 white =
                group.whiten(simd::Vec3x8{step.x, step.y, step.z + 1e-6F * group.radius});
            const Float8 inverse = 1 / simd::sqrt(white.dot(white));
            const Float8 angle = group.radius * inverse;
            Lobes& lobes = lobes_[i];
            lobes.axis = {white.x * inverse, white.y * inverse, white.z * inverse};
            lobes.width = simd::min(spread * angle * angle + least_width, Float8{} + greatest_width);
            lobes.scale = weight * (group.diagonal.x * group.diagonal.y * group.diagonal.z) /
                          (pi * mass_on_sphere(lobes.width));
            lobes.sums = simd::running_sum(weight) + total;
            total = lobes.sums[7];
        }
        return total_ = total < infinity ? total : 0;
    });
}

vec3 LobeMixture::sample(vec2 u, float lobe) const {
    return simd::dispatch([&]() -> vec3 {
        const float target = std::min(lobe, 0.999999F) * total_;
        std::size_t i = 0;
        while (i + 1 < patches_.size() && !(lobes_[i].sums[7] > target)) ++i;
        const Lobes& lobes = lobes_[i];
        const int lane = std::countr_zero(simd::bits(lobes.sums > target) | 0x80);

        const float width = lobes.width[lane];
        const float versine = width * (1 / std::sqrt(1 - u.x * mass_on_sphere(width)) - 1);
        const vec3 white =
            Frame{lobes.axis.get<vec3>(lane)}.to_world(sample_cone({1, u.y}, std::min(versine, 2.0F)));

        const auto diagonal = patches_[i].diagonal.get<vec3>(lane);
        const auto lower = patches_[i].lower.get<vec3>(lane);
        const float x = white.x / diagonal.x;
        const float y = (white.y - lower.x * x) / diagonal.y;
        return glm::normalize(vec3{x, y, (white.z - lower.y * x - lower.z * y) / diagonal.z});
    });
}

float LobeMixture::pdf(const vec3& direction) const {
    return simd::dispatch([&]() -> float {
        Float8 sum{};
        for (std::size_t i = 0; i < patches_.size(); ++i) {
            const Lobes& lobes = lobes_[i];
            const simd::Vec3x8 white = patches_[i].whiten(direction);
            const Float8 length = simd::sqrt(white.dot(white));
            // By the chord, which keeps its digits where a cosine would not.
            const simd::Vec3x8 chord{white.x - length * lobes.axis.x, white.y - length * lobes.axis.y,
                                     white.z - length * lobes.axis.z};
            const Float8 inverse = length / (0.5F * chord.dot(chord) + lobes.width * length * length);
            const Float8 shape = lobes.width * inverse;
            sum += lobes.scale * (shape * shape * inverse);
        }
        return simd::running_sum(sum)[7] / total_;
    });
}

}  // namespace lamplight
