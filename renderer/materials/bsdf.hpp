#pragma once

#include <optional>

#include "materials/microfacet.hpp"

namespace lamplight {

/// The values of a `Material` at one point.
struct BsdfInputs {
    Color color{0.8F};
    float metallic = 0;
    float roughness = 1;
    float specular = 0;
    Color specular_color{1};
    float transmission = 0;
    float ior = 1.5F;
    bool thin = false;
    bool entering = true;  ///< The viewer is outside the body.
};

/// The BSDF times the cosine, for the lobes that are not mirror-like.
struct BsdfValue {
    Color total{0};
    Color diffuse{0};  ///< The part of `total` that an irradiance cache can stand in for.
    float pdf = 0;
};

struct BsdfSample {
    enum class Kind {
        spread,
        sharp,     ///< A mirror or smooth glass; it has no density.
        straight,  ///< Through a thin pane, as shadow rays go too.
    };

    vec3 direction{0};
    Color weight{0};  ///< Black if the sample failed.
    Color diffuse_weight{0};
    float pdf = 0;
    Kind kind = Kind::spread;
};

/// glTF's metallic-roughness model as seen from one direction. All directions point away from the
/// surface, in the world. Which side they are on is decided by the geometric normal, so no light leaks.
class Bsdf {
public:
    /// Lambertian.
    Bsdf(const Color& albedo, const vec3& normal) : normal_{normal}, geometric_{normal}, diffuse_{albedo} {}
    /// Both normals are on the side of `wo`.
    Bsdf(const BsdfInputs& inputs, const vec3& wo, const vec3& normal, const vec3& geometric_normal);

    const vec3& normal() const { return normal_; }
    bool is_lambertian() const { return !coat_; }
    /// Sampling a light can find something.
    bool spreads() const { return !is_black(diffuse_) || (coat_ && !coat_->smooth); }
    /// It can, too, on the far side.
    bool spreads_through() const { return coat_ && !coat_->smooth && !is_black(coat_->transmitted); }
    const Color& diffuse_albedo() const { return diffuse_; }
    /// As a denoiser wants it.
    Color albedo() const { return glm::clamp(coat_ ? coat_->color : diffuse_, 0.0F, 1.0F); }
    /// What passes straight through.
    Color transmittance() const;

    BsdfValue evaluate(const vec3& wi) const {
        if (coat_) return evaluate_coated(wi);
        const float density =
            glm::dot(wi, geometric_) > 0 ? std::max(glm::dot(wi, normal_), 0.0F) * (1 / pi) : 0;
        return {diffuse_ * density, diffuse_ * density, density};
    }
    /// `lobe` is a third uniform number.
    BsdfSample sample(vec2 u, float lobe) const;

private:
    /// The microfacet interface over the diffuse base, with the metal mixed in.
    struct Coat {
        Frame frame;
        vec3 wo;
        Microfacets facets;
        Color color;
        Color reflectance;  ///< Of the dielectric, head on.
        Color transmitted;
        float metallic;
        float specular;
        float eta;  ///< The far side's index over the viewer's; 1 if thin.
        bool smooth;
        bool thin;
        float reflect_chance = 0;
        float transmit_chance = 0;

        /// For a facet whose normal has this cosine with `wo`.
        Color dielectric_fresnel(float cosine) const;
        Color reflected(float cosine) const;
        float passing(float cosine) const { return 1 - max_component(dielectric_fresnel(cosine)); }
    };

    BsdfValue evaluate_coated(const vec3& wi) const;
    BsdfSample sample_coated(vec2 u, float lobe) const;

    vec3 normal_;
    vec3 geometric_;
    Color diffuse_;
    std::optional<Coat> coat_;
};

}  // namespace lamplight
