#include "import/gltf/materials.hpp"

#include <fmt/core.h>

#include "import/paths.hpp"
#include "import/text.hpp"

namespace lamplight::gltf {
namespace {

/// Exporters overshoot by rounding, and viewers clamp; so do we.
float fraction(const Value& value, double fallback) {
    return static_cast<float>(std::clamp(value.number(fallback), 0.0, 1.0));
}

vec4 factor(const Value& value, int count, double fallback, double most) {
    return glm::clamp(value.vector(count, dvec4{fallback}), 0.0, most);
}

Wrap wrap_mode(const Value& code) {
    switch (code.integer(10497)) {
        case 10497:
            return Wrap::repeat;
        case 33071:
            return Wrap::clamp;
        case 33648:
            return Wrap::mirror;
        default:
            code.fail(fmt::format("unknown wrap mode {}", code.integer()));
    }
}

AlphaMode alpha_mode(const Value& value) {
    const std::string name = value.text("OPAQUE");
    if (name == "MASK") return AlphaMode::mask;
    if (name == "BLEND") return AlphaMode::blend;
    if (name != "OPAQUE") value.fail("unknown alpha mode " + quote(name), "use OPAQUE, MASK or BLEND");
    return AlphaMode::opaque;
}

glm::mat3x2 texture_transform(const Value& json) {
    const vec2 offset = json["offset"].vector(2, dvec4{0});
    const vec2 scale = json["scale"].vector(2, dvec4{1});
    const double angle = json["rotation"].number(0);
    const vec2 turn{std::cos(angle), std::sin(angle)};
    // Counter-clockwise in the image, where v points down.
    return {scale.x * vec2{turn.x, -turn.y}, scale.y * vec2{turn.y, turn.x}, offset};
}

}  // namespace

int Materials::get(const Value& index) {
    const Value list = document_["materials"];
    std::optional<std::size_t> key;
    if (index) key = index.index_into(list);
    if (const auto known = materials_.find(key); known != materials_.end()) return known->second;

    // glTF's default is a fully rough metal, which a path tracer shows as dull and noisy; a model without
    // materials is better served by plain grey.
    Material material{.name = "default"};
    if (key) material = read(list.at(*key));
    return materials_[key] = document_.importer().add_material(std::move(material));
}

Material Materials::read(const Value& json) {
    Material material{.name = json["name"].text("")};
    const Value pbr = json["pbrMetallicRoughness"];
    const vec4 base = factor(pbr["baseColorFactor"], 4, 1, 1);
    material.color = base;
    material.alpha = base.a;
    material.color_texture = texture(pbr["baseColorTexture"], true);
    material.metallic = fraction(pbr["metallicFactor"], 1);
    material.roughness = fraction(pbr["roughnessFactor"], 1);
    material.metallic_roughness_texture = texture(pbr["metallicRoughnessTexture"], false);

    material.double_sided = json["doubleSided"].flag();
    material.alpha_mode = alpha_mode(json["alphaMode"]);
    material.alpha_cutoff = static_cast<float>(json["alphaCutoff"].number(0.5));
    material.normal_texture = texture(json["normalTexture"], false);
    material.normal_scale = static_cast<float>(json["normalTexture"]["scale"].number(1));

    const double strength = json.extension("KHR_materials_emissive_strength")["emissiveStrength"].number(1);
    material.emission =
        glm::clamp(json["emissiveFactor"].vector(3, dvec4{0}) * strength, 0.0, limits::magnitude);
    material.emission_texture = texture(json["emissiveTexture"], true);

    const Value specular = json.extension("KHR_materials_specular");
    material.specular = fraction(specular["specularFactor"], 1);
    material.specular_texture = texture(specular["specularTexture"], false);
    material.specular_color = factor(specular["specularColorFactor"], 3, 1, limits::magnitude);
    material.specular_color_texture = texture(specular["specularColorTexture"], true);

    const Value transmission = json.extension("KHR_materials_transmission");
    material.transmission = fraction(transmission["transmissionFactor"], 0);
    material.transmission_texture = texture(transmission["transmissionTexture"], false);
    const Value volume = json.extension("KHR_materials_volume");
    material.thin = volume["thicknessFactor"].number(0) <= 0;
    if (volume["attenuationDistance"]) {
        document_.importer().warn(document_.file() + ": the attenuation of KHR_materials_volume is ignored");
    }
    // Zero is the extension's way to write an infinite index.
    constexpr double highest_ior = 1000;
    const double ior = json.extension("KHR_materials_ior")["ior"].number(1.5);
    material.ior = static_cast<float>(ior == 0 ? highest_ior : std::clamp(ior, 1.0, highest_ior));
    return material;
}

Texture Materials::texture(const Value& info, bool srgb) {
    if (!info) return {};
    const Value json = document_.item("textures", info["index"]);
    const Value source = json["source"] ? json["source"] : json.extension("EXT_texture_webp")["source"];
    if (!source) return {};

    const Value transform = info.extension("KHR_texture_transform");
    const Value uv_set = transform["texCoord"] ? transform["texCoord"] : info["texCoord"];
    if (uv_set.integer(0) >= limits::uv_sets) {
        uv_set.fail(fmt::format("only {} UV sets are read", limits::uv_sets), "remove the unused ones");
    }
    Texture texture{image(source), static_cast<int>(uv_set.integer(0)), texture_transform(transform)};
    texture.srgb = srgb;
    if (json["sampler"]) {
        const Value sampler = document_.item("samplers", json["sampler"]);
        texture.wrap_u = wrap_mode(sampler["wrapS"]);
        texture.wrap_v = wrap_mode(sampler["wrapT"]);
        texture.nearest = sampler["magFilter"].integer(0) == 9728;
    }
    return texture;
}

int Materials::image(const Value& index) {
    const Value json = document_.item("images", index);
    const auto [known, fresh] = images_.emplace(index.integer(), -1);
    int& image = known->second;
    if (!fresh) return image;

    Importer& importer = document_.importer();
    const Value uri = json["uri"];
    if (!uri) return image = importer.add_image(document_.view(json["bufferView"]), json.place());
    if (const auto data = embedded_data(uri)) return image = importer.add_image(*data, json.place());
    for (const std::string& name : {uri_to_path(uri.text()), uri.text()}) {
        if (const auto file = find_companion(document_.file(), name, uri.place())) {
            return image = importer.add_image(*file);
        }
    }
    importer.warn(
        fmt::format("{}: cannot find the texture {}; going on without it", uri.place(), quote(uri.text())));
    return image;
}

}  // namespace lamplight::gltf
