#include "materials/bsdf.hpp"

#include "geometry/part.hpp"

namespace lamplight {
namespace {

constexpr vec3 up{0, 0, 1};

vec3 below(const vec3& w) {
    return {w.x, w.y, -w.z};
}

}  // namespace

Color Bsdf::Coat::dielectric_fresnel(float cosine) const {
    if (eta >= 1) return specular * schlick(reflectance, cosine);
    // From inside, Schlick's formula takes the outer angle; past the critical angle all is reflected.
    const float outer = 1 - (1 - square(cosine)) / square(eta);
    return outer > 0 ? specular * schlick(reflectance, std::sqrt(outer)) : Color{1};
}

Color Bsdf::Coat::reflected(float cosine) const {
    return glm::mix(dielectric_fresnel(cosine), schlick(color, cosine), metallic);
}

Bsdf::Bsdf(const BsdfInputs& inputs, const vec3& wo, const vec3& normal, const vec3& geometric_normal)
    : normal_{normal},
      geometric_{geometric_normal},
      diffuse_{inputs.color * ((1 - inputs.metallic) * (1 - inputs.transmission))} {
    if (inputs.metallic == 0 && inputs.specular == 0 && inputs.transmission == 0) return;
    const bool thin = inputs.thin || inputs.transmission == 0 || std::abs(inputs.ior - 1) < least_index_step;
    const Frame frame{normal};
    vec3 view = frame.to_local(wo);
    view.z = std::max(view.z, 1e-4F);
    Coat& coat = coat_.emplace(Coat{
        .frame = frame,
        .wo = view,
        .facets = {square(inputs.roughness)},
        .color = inputs.color,
        .reflectance = glm::min(square((inputs.ior - 1) / (inputs.ior + 1)) * inputs.specular_color, 1.0F),
        .transmitted = inputs.color * ((1 - inputs.metallic) * inputs.transmission),
        .metallic = inputs.metallic,
        .specular = inputs.specular,
        .eta = thin ? 1 : (inputs.entering ? inputs.ior : 1 / inputs.ior),
        .smooth = inputs.roughness < least_roughness,
        .thin = thin});

    // Rough facets scatter by other angles than that of the view, so no lobe's chance may be zero.
    const float least = coat.smooth ? 0 : 0.1F;
    const float reflect = std::max(mean(coat.reflected(view.z)), least);
    const float transmit = mean(coat.transmitted) * std::max(coat.passing(view.z), least);
    diffuse_ *= coat.passing(view.z);
    const float total = reflect + transmit + mean(diffuse_);
    coat.reflect_chance = total > 0 ? reflect / total : 1;
    coat.transmit_chance = total > 0 ? transmit / total : 0;
}

Color Bsdf::transmittance() const {
    return coat_ && coat_->thin && coat_->smooth ? coat_->transmitted * coat_->passing(coat_->wo.z)
                                                 : Color{0};
}

BsdfValue Bsdf::evaluate_coated(const vec3& world_wi) const {
    const Coat& coat = *coat_;
    const vec3& wo = coat.wo;
    const vec3 wi = coat.frame.to_local(world_wi);
    if (!(wi.z * glm::dot(world_wi, geometric_) > 0)) return {};

    BsdfValue value;
    if (wi.z > 0) {
        // glTF weighs the base by the Fresnel term of the half vector, which gains energy at grazing
        // angles. What passes the coat on the way in and on the way out does not (Kelemen, 2001).
        const float head_on = max_component(coat.reflectance);
        const float mean_passing = 1 - coat.specular * (head_on + (1 - head_on) / 21);
        const float share = mean_passing > 0 && coat.eta >= 1 ? coat.passing(wi.z) / mean_passing : 1;
        value.total = value.diffuse = diffuse_ * (share * wi.z / pi);
        value.pdf = std::max(1 - coat.reflect_chance - coat.transmit_chance, 0.0F) * wi.z / pi;
    }
    if (coat.smooth) return value;

    // A thin wall transmits the mirror image of what it reflects (Walter et al., 2007, for the rest).
    const bool refracts = wi.z < 0 && !coat.thin;
    vec3 h = glm::normalize(wo + (refracts ? coat.eta * wi : (wi.z > 0 ? wi : below(wi))));
    if (h.z < 0) h = -h;
    const float cosine = glm::dot(wo, h);
    if (!(cosine > 0) || (refracts && glm::dot(wi, h) >= 0)) return value;
    const float jacobian =
        refracts ? -glm::dot(wi, h) / square(glm::dot(wi, h) + cosine / coat.eta) : 1 / (4 * cosine);
    const float unmasked = coat.facets.density(h) * cosine / wo.z * jacobian;
    const Color tint =
        wi.z > 0 ? coat.reflected(cosine) : coat.transmitted * (coat.passing(cosine) / square(coat.eta));
    value.total += tint * (unmasked * coat.facets.masking_shadowing(wo, wi));
    value.pdf += (wi.z > 0 ? coat.reflect_chance : coat.transmit_chance) * unmasked * coat.facets.masking(wo);
    return value;
}

BsdfSample Bsdf::sample(vec2 u, float lobe) const {
    if (coat_) return sample_coated(u, lobe);
    const vec3 local = sample_cosine_hemisphere(u);
    const vec3 wi = Frame{normal_}.to_world(local);
    if (!(glm::dot(wi, geometric_) > 0)) return {};
    return {wi, diffuse_, diffuse_, local.z / pi};
}

BsdfSample Bsdf::sample_coated(vec2 u, float lobe) const {
    const Coat& coat = *coat_;
    const bool reflects = lobe < coat.reflect_chance;
    const bool transmits = !reflects && lobe < coat.reflect_chance + coat.transmit_chance;
    vec3 local{0};
    if (reflects || transmits) {
        const vec3 h = coat.smooth ? up : coat.facets.sample_visible(coat.wo, u);
        local = glm::reflect(-coat.wo, h);
        if (transmits) local = coat.thin ? below(local) : glm::refract(-coat.wo, h, 1 / coat.eta);
    } else {
        local = sample_cosine_hemisphere(u);
    }
    const vec3 wi = coat.frame.to_world(local);
    if (transmits && coat.smooth && coat.thin) {
        return {.direction = wi,
                .weight = transmittance() / coat.transmit_chance,
                .kind = BsdfSample::Kind::straight};
    }
    const float side = transmits ? -1 : 1;
    if (!(side * local.z > 0 && side * glm::dot(wi, geometric_) > 0)) return {};

    if (coat.smooth && (reflects || transmits)) {
        const Color weight =
            reflects ? coat.reflected(coat.wo.z) / coat.reflect_chance
                     : coat.transmitted * (coat.passing(coat.wo.z) / square(coat.eta) / coat.transmit_chance);
        return {.direction = glm::normalize(wi), .weight = weight, .kind = BsdfSample::Kind::sharp};
    }
    const BsdfValue value = evaluate_coated(wi);
    if (!(value.pdf > 0)) return {};
    return {glm::normalize(wi), value.total / value.pdf, value.diffuse / value.pdf, value.pdf};
}

}  // namespace lamplight
