#pragma once

#include <bit>

#include "geometry/world.hpp"
#include "lights/emissive_pieces.hpp"
#include "lights/light_bounds.hpp"
#include "lights/light_sample.hpp"
#include "sampling/distribution.hpp"
#include "sampling/sobol.hpp"
#include "sampling/warp.hpp"

namespace lamplight {

/// An emissive piece of a part, where that part is now. A small piece, such as a panel or a box, picks
/// its triangles by their projected area, so that none which faces away is ever drawn.
class MeshLight {
public:
    MeshLight(const Scene& scene, const Part& part, const EmissivePiece& piece, const EmissionMap* map,
              const Light* panel);

    LightSample sample(const vec3& from, vec2 u, float time) const {
        if (facets_.empty()) return sample_large(from, u, time);
        const auto [index, chance] = pick_small(from, u.x);
        return chance > 0 ? sample_facet(facets_[index], chance, from, u) : LightSample{};
    }
    /// The density with which `sample` gives `point`, which lies on the piece's triangle number `index`.
    float pdf(const vec3& from, std::uint32_t index, const Surface& point) const;

    LightSummary summary() const;
    /// Its own samples are good enough, without those of the BSDF. A double-sided one might be a room.
    bool is_simple() const { return !facets_.empty() && !varies_ && (!two_sided_ || facets_.size() <= 2); }

private:
    struct Facet {
        vec3 corner;
        vec3 first_edge;
        vec3 second_edge;
        vec3 normal;
        float area = 0;
        float offset = 0;
        float near_squared = 0;  ///< Within this of the centroid, it is sampled by solid angle.
        std::uint32_t triangle = 0;

        bool is_near(const vec3& from) const {
            const vec3 to_centroid = corner - from + (first_edge + second_edge) * (1.0F / 3);
            return glm::dot(to_centroid, to_centroid) < near_squared;
        }
        std::optional<Corners> corners_if_near(const vec3& from) const {
            if (!is_near(from)) return std::nullopt;
            return Corners{corner - from, corner - from + first_edge, corner - from + second_edge};
        }
        SphericalTriangle seen_from(const vec3& from) const {
            return {corner - from, corner - from + first_edge, corner - from + second_edge};
        }
    };
    /// Eight facets' planes about `center_`, each scaled by its facet's power.
    struct Planes {
        simd::Vec3x8 normal;
        simd::Float8 offset{};
        simd::Vec3x8 centroid;
        simd::Float8 size_squared = simd::Float8{} + 1;
    };

    Facet facet(std::uint32_t index, float time = mid_shutter) const;
    bool is_blurred() const { return !part_->steps.empty(); }

    simd::Float8 projected_powers(const Planes& planes, const vec3& from) const {
        const simd::Float8 height = planes.normal.dot(from - center_) - planes.offset;
        const simd::Float8 power = two_sided_ ? simd::abs(height) : simd::positive(height);
        if (glm::dot(from - center_, from - center_) > near_squared_) return power;
        const simd::Vec3x8 step = planes.centroid.minus(from - center_);
        const simd::Float8 squared = step.dot(step) + planes.size_squared;
        return power / squared / simd::sqrt(squared);
    }

    /// Stretches `u` to be uniform again.
    std::pair<int, float> pick_small(const vec3& from, float& u) const {
        simd::Rows<EmissivePiece::small / 8> powers;
        simd::Rows<EmissivePiece::small / 8> sums;
        float total = 0;
        for (std::size_t i = 0; i < planes_.size(); ++i) {
            powers[i] = projected_powers(planes_[i], from);
            sums[i] = simd::running_sum(powers[i]) + total;
            total = sums[i][7];
        }
        const float target = u * total;
        unsigned past = 0;
        for (std::size_t i = 0; i < planes_.size(); ++i)
            past |= simd::bits((sums[i] > target) & (powers[i] > 0)) << 8 * i;
        if (past == 0) return {0, 0};
        const int index = std::countr_zero(past);
        const float power = powers[index / 8][index % 8];
        u = std::clamp(1 - (sums[index / 8][index % 8] - target) / power, 0.0F, almost_one);
        return {index, power / total};
    }

    LightSample sample_facet(const Facet& facet, float chance, const vec3& from, vec2 u) const {
        const float height = glm::dot(facet.normal, from - facet.corner);
        // Nearer than its own rounding, a point lies in its plane.
        if (!((two_sided_ ? std::abs(height) : height) > facet.offset / 2)) return {};
        vec2 weights = sample_triangle(u);
        float solid_angle = 0;
        if (is_mapped(facet)) {
            const EmissionMap::Sample bright = map_->sample(facet.triangle, u, facet.corners_if_near(from));
            weights = bright.weights;
            chance *= bright.density;
        } else if (facet.is_near(from)) {
            solid_angle = sample_near(facet, from, u, weights);
        }
        const vec3 point = facet.corner + (weights.x * facet.first_edge + weights.y * facet.second_edge);
        const float distance = glm::distance(point, from);
        if (!(distance > 0)) return {};
        const float inverse = 1 / distance;
        const float pdf =
            chance /
            (solid_angle > 0 ? solid_angle : facet.area * std::abs(height) * inverse * square(inverse));
        const float clearance = std::min(facet.offset + shadow_clearance * distance, std::abs(height));
        const vec3 direction = (point - from) * inverse;
        const Color radiance = varies_ ? radiance_at(facet.triangle, weights, -direction) : radiance_;
        if (panel_ != nullptr && is_black(radiance)) return {};
        return {direction, point + std::copysign(clearance, height) * facet.normal, radiance * (1 / pdf),
                pdf};
    }

    bool is_mapped(const Facet& facet) const { return map_ != nullptr && !map_->is_even(facet.triangle); }
    /// Returns the solid angle, or 0 if that is too small to sample and `weights` is left alone.
    static float sample_near(const Facet& facet, const vec3& from, vec2 u, vec2& weights);
    LightSample sample_large(const vec3& from, vec2 u, float time) const;
    Color radiance_at(std::uint32_t triangle, vec2 weights, const vec3& way) const;

    std::vector<Planes> planes_;  ///< Both are empty for a large piece.
    std::vector<Facet> facets_;
    vec3 center_{0};
    float near_squared_ = 0;  ///< Within this of `center_`, the facets' distances differ enough to matter.
    glm::mat4x3 to_local_{1};
    Color radiance_;
    bool two_sided_;
    bool varies_;
    const Scene* scene_;
    const Part* part_;
    const EmissivePiece* piece_;
    const EmissionMap* map_;
    const Light* panel_;  ///< If it is one with a profile.
    Distribution areas_;  ///< Of a blurred piece's triangles, none of which can be ruled out.
};

}  // namespace lamplight
