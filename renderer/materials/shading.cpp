#include "materials/shading.hpp"

#include "geometry/smooth_surface.hpp"
#include "simd/dispatch.hpp"

namespace lamplight {
namespace {

/// A wider footprint would take in other charts of an atlas. These are as parts of a texture's side, and of a
/// triangle's.
constexpr float widest_footprint = 1.0F / 256;
constexpr float greatest_footprint_share = 0.7F;

/// The vertex attributes and textures at one point of a triangle.
class Attributes {
public:
    /// The footprint's width is relative to the root of the triangle's area.
    Attributes(const Scene& scene, const Part& part, std::uint32_t triangle, vec2 weights,
               Footprint footprint = {})
        : scene_{scene},
          primitive_{*part.primitive},
          vertices_{primitive_.triangles[triangle]},
          weights_{weights},
          footprint_{footprint},
          first_place_{place_in(0)} {}

    template <typename T>
    T interpolate(const std::vector<T>& values, const T& absent) const {
        if (values.empty()) return absent;
        return (1 - weights_.x - weights_.y) * values[vertices_.x] + weights_.x * values[vertices_.y] +
               weights_.y * values[vertices_.z];
    }

    /// `averages` is as in a `Footprint`.
    vec4 lookup(const Texture& texture, bool averages = true) const {
        if (!texture) return vec4{1};
        const auto [uv, width] = texture.uv_set == 0 ? first_place_ : place_in(texture.uv_set);
        const vec4 value =
            sample_texture(texture, scene_.images[texture.image], uv, {width, footprint_.rough, averages});
        return texture.grey_is_alpha ? vec4{std::min(value.g, 1.0F)} : value;
    }

    vec4 base_color(const Material& material) const {
        return vec4{material.color, material.alpha} * lookup(material.color_texture) *
               interpolate(primitive_.colors, vec4{1});
    }

    /// The directions in which the texture runs to the right and up, of any length.
    std::pair<vec3, vec3> texture_axes(const Texture& texture, const Corners& corners) const {
        if (!has_uv(texture.uv_set)) return {vec3{0}, vec3{0}};
        const std::vector<vec2>& uv = primitive_.uv_sets[texture.uv_set];
        const vec2 a = texture.transform * vec3{uv[vertices_.y] - uv[vertices_.x], 0};
        const vec2 b = texture.transform * vec3{uv[vertices_.z] - uv[vertices_.x], 0};
        const float sign = std::copysign(1.0F, a.x * b.y - a.y * b.x);
        const vec3 first = sign * (corners[1] - corners[0]);
        const vec3 second = sign * (corners[2] - corners[0]);
        return {b.y * first - a.y * second, b.x * first - a.x * second};
    }

private:
    /// The point's texture coordinates, and the width of its footprint in them.
    struct Place {
        vec2 uv{0};
        float width = 0;
    };

    bool has_uv(std::size_t set) const {
        return set < primitive_.uv_sets.size() && !primitive_.uv_sets[set].empty();
    }

    Place place_in(std::size_t set) const {
        if (!has_uv(set)) return {};
        const std::vector<vec2>& uv = primitive_.uv_sets[set];
        const vec2 a = uv[vertices_.y] - uv[vertices_.x];
        const vec2 b = uv[vertices_.z] - uv[vertices_.x];
        const float area = std::abs(a.x * b.y - a.y * b.x) / 2;
        return {interpolate(uv, vec2{0}), std::min(footprint_.width * std::sqrt(area), widest_footprint)};
    }

    const Scene& scene_;
    const Primitive& primitive_;
    glm::uvec3 vertices_;
    vec2 weights_;
    Footprint footprint_;
    Place first_place_;
};

vec3 normalize_or(const vec3& v, const vec3& fallback) {
    const float length = glm::length(v);
    return length > 0 ? v / length : fallback;
}

vec3 apply_normal_map(const Attributes& at, const Surface& surface, const vec3& normal) {
    const Part& part = *surface.part;
    const Material& material = *part.material;
    const vec4 given = at.interpolate(part.primitive->tangents, vec4{0});
    vec3 right = part.to_world * vec4{vec3{given}, 0};
    vec3 upward = glm::cross(normal, right) * (part.mirrored ? -given.w : given.w);
    if (upward == vec3{0})
        std::tie(right, upward) = at.texture_axes(material.normal_texture, part.corners(surface.triangle));

    const vec3 tangent = normalize_or(right - glm::dot(right, normal) * normal, vec3{0});
    const vec3 across = glm::cross(normal, tangent);
    const vec3 bitangent = glm::dot(across, upward) < 0 ? -across : across;
    const vec3 local = 2.0F * vec3{at.lookup(material.normal_texture, false)} - 1.0F;
    return normalize_or(material.normal_scale * (local.x * tangent + local.y * bitangent) + local.z * normal,
                        normal);
}

vec3 shading_normal(const Attributes& at, const Surface& surface, vec3 normal, const vec3& wo) {
    if (surface.part->material->normal_texture) normal = apply_normal_map(at, surface, normal);
    if (glm::dot(normal, surface.normal) < 0) normal = -normal;
    if (normal == surface.normal) return normal;

    // A normal that would mirror the view into the surface gives black rims, so it is bent back.
    const vec3 mirrored = glm::reflect(-wo, normal);
    const float least = std::min(0.01F, 0.9F * glm::dot(wo, surface.normal));
    const float height = glm::dot(mirrored, surface.normal);
    if (height >= least) return normal;
    return normalize_or(wo + normalize_or(mirrored + (least - height) * surface.normal, wo), surface.normal);
}

Footprint relative_to(const Surface& surface, Footprint footprint) {
    if (footprint.width > 0)
        footprint.width = std::min(footprint.width / std::sqrt(surface.area), greatest_footprint_share);
    return footprint;
}

BsdfInputs inputs_at(const Attributes& at, const Surface& surface, Passage passage) {
    const Material& material = *surface.part->material;
    const vec4 metallic_roughness = at.lookup(material.metallic_roughness_texture, false);
    const float roughness =
        material.roughness * metallic_roughness.g * at.lookup(material.roughness_texture, false).g;
    return {
        .color = at.base_color(material),
        .metallic = material.metallic * metallic_roughness.b * at.lookup(material.metallic_texture, false).b,
        .roughness = material.glossiness_texture
                         ? 1 - (1 - roughness) * at.lookup(material.glossiness_texture, false).a
                         : roughness,
        .specular = material.specular * at.lookup(material.specular_texture).a,
        .specular_color = material.specular_color * Color{at.lookup(material.specular_color_texture)},
        .transmission = material.transmission * at.lookup(material.transmission_texture).r,
        .ior = material.ior,
        .thin = material.thin,
        .entering = surface.front,
        .passage = passage,
        .reciprocal = material.reciprocal};
}

Shading shading_at(const Scene& scene, const Surface& surface, const vec3& wo, Passage passage,
                   Footprint footprint) {
    const Part& part = *surface.part;
    const Attributes at{scene, part, surface.triangle, surface.weights, relative_to(surface, footprint)};
    const BsdfInputs inputs = inputs_at(at, surface, passage);
    const vec3 smooth =
        normalize_or(part.normal_to_world_at(surface.time) * at.interpolate(part.primitive->normals, vec3{0}),
                     surface.front ? surface.normal : -surface.normal);
    // Most of a mesh that has curves is often flat.
    const bool may_bulge =
        part.curved && !footprint.rough && square(glm::dot(smooth, surface.normal)) < 0.99999F;
    const float lift =
        may_bulge ? SmoothTriangle{part, surface.triangle, part.corners(surface.triangle, surface.time),
                                   surface.normal, surface.time}
                        .lift(surface.weights)
                  : 0;
    const vec3 horizon =
        lift > 0 ? (glm::dot(smooth, surface.normal) > 0 ? smooth : -smooth) : surface.normal;
    return {{inputs, wo, shading_normal(at, surface, smooth, wo), horizon}, lift};
}

}  // namespace

Shading shade_textured(const Scene& scene, const Surface& surface, const vec3& wo, Passage passage,
                       Footprint footprint) {
    return simd::dispatch([&] { return shading_at(scene, surface, wo, passage, footprint); });
}

std::optional<Color> matte_albedo(const Scene& scene, const Surface& surface, const vec3& wo,
                                  Footprint footprint) {
    // A smoother metal sends the light of one direction on, and not that of all.
    constexpr float least_metal_roughness = 0.45F;
    if (surface.part->plain) return surface.part->material->color;
    return simd::dispatch([&]() -> std::optional<Color> {
        const Attributes at{scene, *surface.part, surface.triangle, surface.weights,
                            relative_to(surface, footprint)};
        const BsdfInputs inputs = inputs_at(at, surface, Passage::clear);
        if (inputs.transmission > 0 || (inputs.metallic > 0.5F && inputs.roughness < least_metal_roughness))
            return std::nullopt;
        return Bsdf{inputs, wo, surface.normal, surface.normal}.even_reflectance();
    });
}

float coverage_at(const Scene& scene, const Part& part, std::uint32_t triangle, vec2 weights) {
    const Material& material = *part.material;
    if (material.alpha_mode == AlphaMode::opaque) return 1;
    const Attributes at{scene, part, triangle, weights};
    const float alpha = at.base_color(material).a * at.lookup(material.alpha_texture).a;
    if (material.alpha_mode == AlphaMode::mask) return alpha >= material.alpha_cutoff ? 1 : 0;
    return std::clamp(alpha, 0.0F, 1.0F);
}

Color emission_at(const Scene& scene, const Part& part, std::uint32_t triangle, vec2 weights) {
    return part.material->emission *
           Color{Attributes{scene, part, triangle, weights}.lookup(part.material->emission_texture)};
}

Color base_color_at(const Scene& scene, const Surface& surface) {
    return Attributes{scene, *surface.part, surface.triangle, surface.weights}.base_color(
        *surface.part->material);
}

}  // namespace lamplight
