#pragma once

#include <array>
#include <optional>

#include "materials/microfacet.hpp"

namespace lamplight {

/// What glass does to the light that it transmits.
enum class Passage : std::uint8_t {
    exact,
    clear,  ///< It goes straight on, however thick or rough the glass is.
    /// The same, for light that a solid's inner face has reflected. It leaves without loss, since what a
    /// clear face lets through already counts the light that goes to and fro.
    rebound,
};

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
    Passage passage = Passage::exact;
    bool reciprocal = true;  ///< As in `Material`.
};

/// The BSDF times the cosine, for the lobes that are not mirror-like.
struct BsdfValue {
    Color total{0};
    float pdf = 0;
};

struct BsdfSample {
    enum class Kind {
        spread,
        specular,  ///< A mirror or smooth glass; it has no density.
        straight,  ///< Through a pane, as shadow rays go too.
    };

    vec3 direction{0};
    Color weight{0};  ///< Black if the sample failed.
    float pdf = 0;
    Kind kind = Kind::spread;
};

/// The reflection in a few numbers, for choosing lights and directions.
struct Lobes {
    float diffuse = 1;
    float head_on = 0;  ///< The reflectance of the glossy lobe; 0 if there is none.
    float grazing = 0;
    float alpha = 1;
};

/// glTF's metallic-roughness model as seen from one direction. All directions point away from the surface,
/// in the world. Which side they are on is decided by the horizon, not the shading normal, so no light leaks.
///
/// It loses no energy. Light that would meet a second facet leaves in a cosine lobe (after Kulla and Conty,
/// 2017). What a shading normal would send across the horizon is mirrored back, or for the diffuse lobe made
/// up for.
class Bsdf {
public:
    /// Lambertian.
    Bsdf(const Color& albedo, const vec3& normal) : normal_{normal}, horizon_{normal}, diffuse_{albedo} {}
    /// Both normals are on the side of `wo`.
    Bsdf(const BsdfInputs& inputs, const vec3& wo, const vec3& normal, const vec3& horizon);

    const vec3& normal() const { return normal_; }
    /// The normal of the plane that parts reflection from transmission.
    const vec3& horizon() const { return horizon_; }
    bool is_lambertian() const { return !coat_; }
    /// Some lobe has a density, so sampling a light can find something.
    bool is_non_specular() const { return !is_black(diffuse_) || (coat_ && !coat_->smooth); }
    /// It can, too, on the far side.
    bool is_translucent() const { return coat_ && !coat_->smooth && coat_->scatters_through; }
    /// It is the boundary of a body that rays are bent into.
    bool refracts() const { return coat_ && coat_->eta != 1; }
    const Color& diffuse_albedo() const { return diffuse_; }
    /// As a denoiser wants it.
    Color albedo() const { return glm::clamp(coat_ ? coat_->color : diffuse_, 0.0F, 1.0F); }
    /// All that it reflects towards the viewer, of light that comes evenly from every side.
    Color even_reflectance() const { return coat_ ? diffuse_ + coat_->reflected_evenly : diffuse_; }
    Lobes lobes() const;
    /// Roughly the part of the light that it reflects.
    float reflectance() const {
        return coat_ ? std::min(mean(diffuse_ + coat_->reflected(coat_->wo.z)), 1.0F) : mean(diffuse_);
    }
    /// The part of its samples that go to lobes so wide that the light matters more than they do.
    float broad_share() const {
        if (!coat_) return 1;
        return is_translucent()
                   ? 0
                   : std::max(1 - coat_->straight_chance - coat_->facet_chance * (1 - coat_->facets.alpha),
                              0.0F);
    }
    /// It is a mirror or a pane, or so nearly one that it shows a picture of other things, and not itself.
    bool shows_image() const { return coat_ && is_black(diffuse_) && coat_->facets.alpha < 0.03F; }
    /// Its faces are those of a solid, through which light goes straight.
    bool is_slab() const { return coat_ && coat_->slab_index > 0; }
    /// What passes straight through.
    Color transmittance() const { return coat_ && !coat_->scatters_through ? coat_->transmitted : Color{0}; }

    BsdfValue evaluate(const vec3& wi) const {
        if (coat_) return evaluate_coated(wi);
        const float density =
            glm::dot(wi, horizon_) > 0 ? std::max(glm::dot(wi, normal_), 0.0F) * (1 / pi) : 0;
        const Color value = diffuse_ * (diffuse_gain_ * density);
        return {value, density};
    }
    /// `lobe` is a third uniform number.
    BsdfSample sample(vec2 u, float lobe) const;
    /// All that a smooth surface reflects, and all that it transmits, as a mirror and a pane do.
    std::array<BsdfSample, 2> sharp_lobes() const;

private:
    /// The microfacet interface over the diffuse base, with the metal mixed in.
    struct Coat {
        Frame frame;
        vec3 wo;
        Microfacets facets;
        Color color;
        Color reflectance;  ///< Of the dielectric, head on.
        Color transmitted;  ///< For light that goes straight on, this is after the coat's loss.
        float metallic;
        float specular;
        float eta;  ///< The far side's index over the viewer's; 1 if thin.
        bool smooth;
        bool scatters_through;  ///< Transmitted light is refracted or spread.
        bool reciprocal;

        float slab_index = 0;  ///< See `slab_fresnel`; 0 unless it applies.
        float facet_chance = 0;
        float straight_chance = 0;
        float lost = 0;           ///< The chance that light meets a second facet.
        float lost_through = 0;   ///< The part of that which leaves on the far side.
        Color lost_reflected{0};  ///< What comes of the rest.
        Color reflected_evenly{0};

        /// For a facet whose normal has this cosine with `wo`.
        Color fresnel(float cosine) const {
            return slab_index > 0 ? specular * slab_fresnel(reflectance, slab_index, cosine)
                                  : dielectric_fresnel(reflectance, specular, eta, cosine);
        }
        Color reflected(float cosine) const {
            return glm::mix(fresnel(cosine), schlick(color, cosine), metallic);
        }
        float passing(float cosine) const { return 1 - max_component(fresnel(cosine)); }
        float transmit_chance(float cosine) const {
            return scatters_through ? (1 - metallic) * passing(cosine) : 0;
        }
        Color transmitted_at(float cosine) const { return transmitted * (passing(cosine) / square(eta)); }
    };

    /// Sets the coat's chances and losses. Returns the part of the light that it lets through to the base.
    float balance_energy(float roughness);
    BsdfValue evaluate_coated(const vec3& wi) const;
    BsdfValue sum_lobes(const vec3& wi) const;
    void add_single_scattering(const vec3& wi, BsdfValue& value) const;
    BsdfSample sample_coated(vec2 u, float lobe) const;
    BsdfSample sample_facets(vec2 u, float choice) const;
    BsdfSample spread_towards(const vec3& wi) const;
    /// `wi` or its mirror image in the horizon, whichever lies on that side.
    vec3 folded(const vec3& wi, float side) const {
        const float height = glm::dot(wi, horizon_);
        return height * side < 0 ? wi - 2 * height * horizon_ : wi;
    }

    vec3 normal_;
    vec3 horizon_;
    Color diffuse_;
    float diffuse_gain_ = 1;  ///< Makes up for the part of the diffuse lobe that is below the horizon.
    std::optional<Coat> coat_;
};

}  // namespace lamplight
