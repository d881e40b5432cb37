#include "materials/bsdf.hpp"

#include <bit>

#include "geometry/part.hpp"
#include "materials/facet_albedo.hpp"
#include "sampling/sobol.hpp"
#include "simd/dispatch.hpp"

namespace lamplight {
namespace {

constexpr vec3 up{0, 0, 1};

vec3 below(const vec3& w) {
    return {w.x, w.y, -w.z};
}

/// Of Schlick's term, over a cosine-weighted hemisphere.
template <typename T>
T mean_fresnel(const T& head_on) {
    return head_on + (1.0F - head_on) * (1.0F / 21);
}

/// What is left of light that meets two facets or more, each with this mean reflectance.
Color after_many_facets(const Color& reflectance, float lost) {
    return reflectance * reflectance * (lost * (1 - lost)) / glm::max(1.0F - reflectance * lost, 1e-6F);
}

}  // namespace

Bsdf::Bsdf(const BsdfInputs& inputs, const vec3& wo, const vec3& normal, const vec3& horizon)
    : normal_{normal},
      horizon_{horizon},
      diffuse_{inputs.color * ((1 - inputs.metallic) * (1 - inputs.transmission))},
      diffuse_gain_{2 / (1 + glm::dot(normal, horizon))} {
    if (inputs.metallic == 0 && inputs.specular == 0 && inputs.transmission == 0) return;
    const Color transmitted = inputs.color * ((1 - inputs.metallic) * inputs.transmission);
    const bool smooth = inputs.roughness < least_roughness;
    const bool thin = inputs.thin || std::abs(inputs.ior - 1) < least_index_step;
    const bool scatters_through =
        !is_black(transmitted) && inputs.passage == Passage::exact && !(thin && smooth);
    const bool slab = smooth && !thin && !scatters_through && !is_black(transmitted);
    const Frame frame{normal};
    vec3 view = frame.to_local(wo);
    view.z = std::max(view.z, 1e-4F);
    coat_.emplace(Coat{
        .frame = frame,
        .wo = view,
        .facets = {square(inputs.roughness)},
        .color = inputs.color,
        .reflectance = glm::min(square((inputs.ior - 1) / (inputs.ior + 1)) * inputs.specular_color, 1.0F),
        .transmitted = transmitted,
        .metallic = inputs.metallic,
        .specular = slab && inputs.passage == Passage::rebound ? 0 : inputs.specular,
        .eta = thin || !scatters_through ? 1 : (inputs.entering ? inputs.ior : 1 / inputs.ior),
        .smooth = smooth,
        .scatters_through = scatters_through,
        .reciprocal = inputs.reciprocal,
        .slab_index = slab ? inputs.ior : 0});
    diffuse_ *= balance_energy(inputs.roughness);
}

float Bsdf::balance_energy(float roughness) {
    Coat& coat = *coat_;
    float passing = coat.passing(coat.wo.z);
    coat.reflected_evenly = coat.reflected(coat.wo.z);
    float reflected = mean(coat.reflected_evenly);
    if (!coat.smooth) {
        const FacetAlbedo albedo = reflection_albedo(coat.wo.z, roughness);
        const auto once = [&](const Color& head_on) {
            return head_on * (albedo.white - albedo.grazing) + albedo.grazing;
        };
        coat.lost = 1 - (refracts() ? glass_albedo(coat.wo.z, roughness, coat.eta) : albedo.white);
        Color dielectric = coat.specular * after_many_facets(mean_fresnel(coat.reflectance), coat.lost);
        if (coat.eta >= 1) passing = 1 - max_component(coat.specular * once(coat.reflectance) + dielectric);
        if (coat.scatters_through) {
            // It leaves as evenly spread light would: from inside, the critical angle holds most of it back.
            const float through = (1 - coat.specular * mean_fresnel(max_component(coat.reflectance))) *
                                  std::min(square(coat.eta), 1.0F);
            coat.lost_through = coat.lost * through;
            dielectric = Color{coat.lost - coat.lost_through};
        }
        coat.lost_reflected =
            glm::mix(dielectric, after_many_facets(mean_fresnel(coat.color), coat.lost), coat.metallic);
        coat.reflected_evenly =
            glm::mix(coat.specular * once(coat.reflectance), once(coat.color), coat.metallic) +
            coat.lost_reflected;
        reflected = mean(coat.reflected_evenly);
        // A highlight is far brighter than its share of the light says.
        if (coat.specular + coat.metallic > 0)
            reflected = std::max(reflected, 0.1F * std::min(mean(diffuse_), 1.0F) + 1e-3F);
    }
    if (!coat.scatters_through) coat.transmitted *= passing;
    const float straight = coat.scatters_through ? 0 : mean(coat.transmitted);
    const float facets =
        reflected + (coat.scatters_through ? mean(coat.transmitted) * std::max(passing, 0.1F) : 0);
    const float total = facets + straight + mean(diffuse_) * passing;
    coat.facet_chance = total > 0 ? facets / total : 1;
    coat.straight_chance = total > 0 ? straight / total : 0;
    return passing;
}

Lobes Bsdf::lobes() const {
    if (!coat_ || coat_->smooth || coat_->scatters_through) return {};
    const Coat& coat = *coat_;
    return {mean(diffuse_ + coat.lost_reflected),
            glm::mix(coat.specular * mean(coat.reflectance), mean(coat.color), coat.metallic),
            glm::mix(coat.specular, 1.0F, coat.metallic), coat.facets.alpha};
}

void Bsdf::add_single_scattering(const vec3& wi, BsdfValue& value) const {
    const Coat& coat = *coat_;
    const vec3& wo = coat.wo;
    // A thin wall transmits the mirror image of what it reflects (Walter et al., 2007, for the rest).
    const bool bent = wi.z < 0 && refracts();
    vec3 h = glm::normalize(wo + (bent ? coat.eta * wi : (wi.z > 0 ? wi : below(wi))));
    if (h.z < 0) h = -h;
    const float cosine = glm::dot(wo, h);
    if (!(cosine > 0) || (bent && glm::dot(wi, h) >= 0)) return;
    const float jacobian =
        bent ? -glm::dot(wi, h) / square(glm::dot(wi, h) + cosine / coat.eta) : 1 / (4 * cosine);
    const float density =
        coat.facets.density(h) * cosine / wo.z * jacobian * coat.facets.masking_shadowing(wo, wi);
    const float through = coat.transmit_chance(cosine);
    value.total += (wi.z > 0 ? coat.reflected(cosine) : coat.transmitted_at(cosine)) * density;
    value.pdf += coat.facet_chance * (wi.z > 0 ? 1 - through : through) * density;
}

[[gnu::noinline]] BsdfValue Bsdf::evaluate_coated(const vec3& wi) const {
    return simd::dispatch([&] { return sum_lobes(wi); });
}

BsdfValue Bsdf::sum_lobes(const vec3& wi) const {
    const Coat& coat = *coat_;
    const float height = glm::dot(wi, horizon_);
    const float cosine = glm::dot(wi, normal_);
    BsdfValue value;
    if (height > 0 && cosine > 0) {
        // glTF weighs the base by the Fresnel term of the half vector, which gains energy at grazing
        // angles. What passes the coat on the way in and on the way out does not (Kelemen, 2001).
        const float mean_passing = 1 - coat.specular * mean_fresnel(max_component(coat.reflectance));
        const float share =
            coat.reciprocal && mean_passing > 0 && coat.eta >= 1 ? coat.passing(cosine) / mean_passing : 1;
        value.total = diffuse_ * (diffuse_gain_ * share * cosine / pi);
        value.pdf = std::max(1 - coat.facet_chance - coat.straight_chance, 0.0F) * cosine / pi;
    }
    if (coat.smooth || !(height > 0 || coat.scatters_through)) return value;

    const float even = std::abs(height) / pi;
    value.total +=
        even * (height > 0 ? coat.lost_reflected : coat.transmitted * (coat.lost_through / square(coat.eta)));
    value.pdf += even * coat.facet_chance * (height > 0 ? coat.lost - coat.lost_through : coat.lost_through);
    if (cosine * height > 0) add_single_scattering(coat.frame.to_local(wi), value);
    const vec3 mirrored = wi - 2 * height * horizon_;
    if (glm::dot(mirrored, normal_) * height > 0) add_single_scattering(coat.frame.to_local(mirrored), value);
    return value;
}

BsdfSample Bsdf::sample(vec2 u, float lobe) const {
    if (coat_) return simd::dispatch([&] { return sample_coated(u, lobe); });
    const vec3 local = sample_cosine_hemisphere(u);
    const vec3 wi = Frame{normal_}.to_world(local);
    if (!(glm::dot(wi, horizon_) > 0)) return {};
    return {wi, diffuse_ * diffuse_gain_, local.z / pi};
}

std::array<BsdfSample, 2> Bsdf::sharp_lobes() const {
    if (!coat_ || !coat_->smooth) return {};
    const Coat& coat = *coat_;
    const float through = coat.transmit_chance(coat.wo.z);
    const auto whole = [&](float choice, float chance) {
        BsdfSample sample = coat.facet_chance * chance > 0 ? sample_facets(vec2{0}, choice) : BsdfSample{};
        sample.weight *= coat.facet_chance * chance;
        return sample;
    };
    const BsdfSample straight{.weight = transmittance(), .kind = BsdfSample::Kind::straight};
    return {whole(through, 1 - through), coat.scatters_through ? whole(0, through) : straight};
}

BsdfSample Bsdf::sample_coated(vec2 u, float lobe) const {
    const Coat& coat = *coat_;
    if (lobe < coat.facet_chance) return sample_facets(u, lobe / coat.facet_chance);
    if (lobe < coat.facet_chance + coat.straight_chance)
        return {.weight = coat.transmitted / coat.straight_chance, .kind = BsdfSample::Kind::straight};
    const vec3 wi = coat.frame.to_world(sample_cosine_hemisphere(u));
    return glm::dot(wi, horizon_) > 0 ? spread_towards(wi) : BsdfSample{};
}

BsdfSample Bsdf::sample_facets(vec2 u, float choice) const {
    const Coat& coat = *coat_;
    const vec3 h = coat.smooth ? up : coat.facets.sample_visible(coat.wo, u);
    const float cosine = glm::dot(coat.wo, h);
    const float through = coat.transmit_chance(cosine);
    const bool transmits = decide(choice, through);
    const float side = transmits ? -1 : 1;
    vec3 local = glm::reflect(-coat.wo, h);
    if (transmits) local = refracts() ? glm::refract(-coat.wo, h, 1 / coat.eta) : below(local);
    const vec3 wi = folded(coat.frame.to_world(local), side);
    if (coat.smooth) {
        if (!(side * local.z > 0)) return {};
        const Color weight =
            transmits ? coat.transmitted_at(cosine) / through : coat.reflected(cosine) / (1 - through);
        return {.direction = glm::normalize(wi),
                .weight = weight / coat.facet_chance,
                .kind = BsdfSample::Kind::specular};
    }

    // The samples that another facet stops become the cosine lobe, so a white surface weighs every one by 1.
    if (side * local.z > 0 && decide(choice, coat.facets.escape_chance(coat.wo, local)))
        return spread_towards(wi);
    const std::uint64_t key = mix(std::bit_cast<std::uint64_t>(u), std::bit_cast<std::uint32_t>(choice));
    const vec3 fresh = vec3{key & 0x1FFFFF, key >> 21 & 0x1FFFFF, key >> 43} * 0x1p-21F;
    const vec3 even = Frame{horizon_}.to_world(sample_cosine_hemisphere(fresh));
    return spread_towards(fresh.z * coat.lost < coat.lost_through ? -even : even);
}

BsdfSample Bsdf::spread_towards(const vec3& wi) const {
    const BsdfValue value = evaluate_coated(wi);
    if (!(value.pdf > 0)) return {};
    return {glm::normalize(wi), value.total / value.pdf, value.pdf};
}

}  // namespace lamplight
