#pragma once

#include "sampling/warp.hpp"

namespace lamplight {

/// Trowbridge and Reitz's distribution (GGX) with Smith's height-correlated masking, about +Z.
struct Microfacets {
    float alpha;

    float density(const vec3& h) const {
        return 1 / (pi * square(alpha) * square((square(h.x) + square(h.y)) / square(alpha) + square(h.z)));
    }
    float masking(const vec3& w) const { return 1 / (1 + lambda(w)); }
    float masking_shadowing(const vec3& wo, const vec3& wi) const {
        return 1 / (1 + lambda(wo) + lambda(wi));
    }

    /// That light from a facet which `wo` sees leaves along `wi` without meeting another.
    float escape_chance(const vec3& wo, const vec3& wi) const {
        return masking_shadowing(wo, wi) / masking(wo);
    }

    /// A normal that is visible from `wo`, with density `masking(wo) * density(h) * dot(wo, h) / wo.z`.
    /// By spherical caps (Dupuy and Benyoub, 2023).
    vec3 sample_visible(const vec3& wo, vec2 u) const {
        const vec3 stretch{alpha, alpha, 1};
        const vec3 view = glm::normalize(wo * stretch);
        const float z = (1 - u.x) * (1 + view.z) - view.z;
        return glm::normalize((vec3{safe_sqrt(1 - z * z) * on_circle(u.y), z} + view) * stretch);
    }

private:
    float lambda(const vec3& w) const {
        return (std::sqrt(1 + square(alpha) * (square(w.x) + square(w.y)) / square(w.z)) - 1) / 2;
    }
};

/// Schlick's approximation of the Fresnel term.
inline Color schlick(const Color& normal_reflectance, float cosine) {
    const float rest = std::max(1 - cosine, 0.0F);
    return normal_reflectance + (1.0F - normal_reflectance) * (square(square(rest)) * rest);
}

/// `eta` is the far side's index over the viewer's. From inside, Schlick's formula takes the outer angle;
/// past the critical angle all is reflected.
inline Color dielectric_fresnel(const Color& normal_reflectance, float specular, float eta, float cosine) {
    if (eta >= 1) return specular * schlick(normal_reflectance, cosine);
    const float outer = 1 - (1 - square(cosine)) / square(eta);
    return outer > 0 ? specular * schlick(normal_reflectance, std::sqrt(outer)) : Color{1};
}

/// For either face of a slab of this index that light crosses in a straight line, such that the two together
/// pass what Fresnel's equations say, with all that goes to and fro between them.
inline Color slab_fresnel(const Color& normal_reflectance, float index, float cosine) {
    const float inner = safe_sqrt(1 - (1 - square(cosine)) / square(index));
    const auto passed = [](float a, float b) { return 2 * a * b / (a * a + b * b); };
    const float face = safe_sqrt((passed(cosine, index * inner) + passed(index * cosine, inner)) / 2);
    // Head on it keeps the material's tint.
    const float towards_white = 1 - std::min(face / std::sqrt(passed(1, index)), 1.0F);
    return glm::mix(normal_reflectance * (1.0F - normal_reflectance / 2.0F), Color{1}, towards_white);
}

}  // namespace lamplight
