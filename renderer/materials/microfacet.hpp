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

}  // namespace lamplight
