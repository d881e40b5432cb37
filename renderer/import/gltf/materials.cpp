#include "import/gltf/materials.hpp"

#include <fmt/core.h>

#include "import/gltf/extensions.hpp"
#include "import/paths.hpp"
#include "import/text.hpp"

namespace lamplight::gltf {
namespace {

using Values = MaterialRig::Values;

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

glm::mat3x2 texture_transform(vec2 offset, vec2 scale, double angle) {
    const vec2 turn{std::cos(angle), std::sin(angle)};
    // Counter-clockwise in the image, where v points down.
    return {scale.x * vec2{turn.x, -turn.y}, scale.y * vec2{turn.y, turn.x}, offset};
}

}  // namespace

Materials::Materials(Document& document, Clips& clips, const std::string& variant)
    : document_{document}, clips_{clips} {
    Importer& importer = document.importer();
    const Value variants = document.root().extension("KHR_materials_variants")["variants"];
    variant_ = choose(variants, importer.variant, variant, "variant");
    if (!variant_ && variants.size() > 0) {
        std::string names;
        for (const Value& item : variants.items())
            names += (names.empty() ? "" : ", ") + quote(item["name"].text(""));
        importer.notice(
            fmt::format("{} is drawn in its default materials; --variant or \"variant:\" chooses {}",
                        document.file(), names));
    }
    for (const Value& image : document["images"].items()) {
        const std::string uri = image["uri"].text("data:");
        if (!uri.starts_with("data:")) importer.protect(document.file(), uri_to_path(uri));
    }
}

int Materials::of(const Value& primitive) {
    Value index = primitive["material"];
    for (const Value& mapping : primitive.extension("KHR_materials_variants")["mappings"].items()) {
        for (const Value& variant : mapping["variants"].items()) {
            if (variant_ == variant.integer()) index = mapping["material"];
        }
    }
    Importer& importer = document_.importer();
    if (index) {
        const Value json = document_.item("materials", index);
        if (!materials_.contains(index.integer()))
            materials_[index.integer()] = importer.add_material(read(json));
        return materials_[index.integer()];
    }
    // glTF's default is a white, fully rough metal, which a path tracer shows as dull and noisy. A model
    // without materials is better served by its vertices' own colours, or by plain grey.
    const auto colored = static_cast<bool>(primitive["attributes"]["COLOR_0"]);
    if (!defaults_.contains(colored)) {
        Material material{.name = "default"};
        if (colored) material.color = Color{1};
        defaults_[colored] = importer.add_material(std::move(material));
    }
    return defaults_[colored];
}

Material Materials::read(const Value& json) {
    Material material{.name = json["name"].text("")};
    warn_of_left_out(document_, json, "the material " + quote(json["name"].text(json.path())));
    material.double_sided = json["doubleSided"].flag();
    material.reciprocal = !json.extension("LAMPLIGHT_materials_cycles_coat");
    material.alpha_mode = alpha_mode(json["alphaMode"]);
    bind(material, {clips_.number(json["alphaCutoff"], 0.5)},
         [](Material& m, const Values& v) { m.alpha_cutoff = static_cast<float>(v[0].x); });
    if (json.extension("KHR_materials_unlit")) {
        material.unlit = true;
        bind_base_color(material, json["pbrMetallicRoughness"]["baseColorFactor"],
                        json["pbrMetallicRoughness"]["baseColorTexture"]);
        return material;
    }

    if (const Value older = json.extension("KHR_materials_pbrSpecularGlossiness")) {
        read_specular_glossiness(older, material);
    } else {
        read_metallic_roughness(json, material);
    }
    bind_texture(material, &Material::normal_texture, json["normalTexture"], false);
    bind(material, {clips_.number(json["normalTexture"]["scale"], 1)},
         [](Material& m, const Values& v) { m.normal_scale = static_cast<float>(v[0].x); });

    const Channel color = clips_.vector(json["emissiveFactor"], 3, 0);
    const Channel strength =
        clips_.number(json.extension("KHR_materials_emissive_strength")["emissiveStrength"], 1);
    material.keyed_emission = color.keyed() || strength.keyed();
    bind(material, {color, strength}, [](Material& m, const Values& v) {
        m.emission = glm::clamp(v[0] * v[1].x, 0.0, limits::magnitude);
    });
    bind_texture(material, &Material::emission_texture, json["emissiveTexture"], true);
    read_transmission(json, material);
    return material;
}

void Materials::read_metallic_roughness(const Value& json, Material& material) {
    const Value pbr = json["pbrMetallicRoughness"];
    bind_base_color(material, pbr["baseColorFactor"], pbr["baseColorTexture"]);
    bind_fraction(material, &Material::metallic, pbr["metallicFactor"], 1);
    bind_fraction(material, &Material::roughness, pbr["roughnessFactor"], 1);
    bind_texture(material, &Material::metallic_roughness_texture, pbr["metallicRoughnessTexture"], false);

    const Value specular = json.extension("KHR_materials_specular");
    bind_fraction(material, &Material::specular, specular["specularFactor"], 1);
    bind_texture(material, &Material::specular_texture, specular["specularTexture"], false);
    bind(material, {clips_.vector(specular["specularColorFactor"], 3, 1)},
         [](Material& m, const Values& v) { m.specular_color = glm::max(v[0], 0.0); });
    bind_texture(material, &Material::specular_color_texture, specular["specularColorTexture"], true);
}

/// It is a dielectric whose reflectance may be any colour.
void Materials::read_specular_glossiness(const Value& json, Material& material) {
    constexpr double usual_reflectance = 0.04;
    bind_base_color(material, json["diffuseFactor"], json["diffuseTexture"]);
    material.specular = 1;
    bind(material, {clips_.vector(json["specularFactor"], 3, 1), clips_.number(json["glossinessFactor"], 1)},
         [](Material& m, const Values& v) {
             m.specular_color = glm::clamp(v[0], 0.0, 1.0) / double{usual_reflectance};
             m.roughness = static_cast<float>(1 - std::clamp(v[1].x, 0.0, 1.0));
         });
    bind_texture(material, &Material::specular_color_texture, json["specularGlossinessTexture"], true);
    bind_texture(material, &Material::glossiness_texture, json["specularGlossinessTexture"], false);
}

void Materials::read_transmission(const Value& json, Material& material) {
    const Value transmission = json.extension("KHR_materials_transmission");
    bind_fraction(material, &Material::transmission, transmission["transmissionFactor"], 0);
    bind_texture(material, &Material::transmission_texture, transmission["transmissionTexture"], false);
    const Value volume = json.extension("KHR_materials_volume");
    material.thin = volume["thicknessFactor"].number(0) <= 0;
    if (volume["attenuationDistance"]) {
        document_.importer().warn(
            fmt::format("{}: the material {} is drawn without the tint of its depth, since the attenuation "
                        "of KHR_materials_volume is ignored",
                        document_.file(), quote(json["name"].text(json.path()))));
    }
    bind(material, {clips_.number(json.extension("KHR_materials_ior")["ior"], 1.5)},
         [](Material& m, const Values& v) {
             // Zero is the extension's way to write an infinite index.
             constexpr double highest = 1000;
             m.ior = static_cast<float>(v[0].x == 0 ? highest : std::clamp(v[0].x, 1.0, highest));
         });
}

void Materials::bind(Material& material, const std::array<Channel, 3>& channels,
                     const decltype(MaterialRig::apply)& apply) {
    apply(material, {channels[0].value, channels[1].value, channels[2].value});
    Scene& scene = document_.importer().scene;
    // The material that is being read will be the scene's next.
    if (std::ranges::any_of(channels, &Channel::keyed))
        scene.animation.materials.push_back({static_cast<int>(scene.materials.size()), channels, apply});
}

/// Exporters overshoot by rounding, and viewers clamp; so do we.
void Materials::bind_fraction(Material& material, float Material::*member, const Value& json,
                              double fallback) {
    bind(material, {clips_.number(json, fallback)}, [member](Material& m, const Values& v) {
        m.*member = static_cast<float>(std::clamp(v[0].x, 0.0, 1.0));
    });
}

void Materials::bind_base_color(Material& material, const Value& factor, const Value& texture) {
    bind(material, {clips_.vector(factor, 4, 1)}, [](Material& m, const Values& v) {
        const vec4 color = glm::clamp(v[0], 0.0, 1.0);
        m.color = color;
        m.alpha = color.a;
    });
    bind_texture(material, &Material::color_texture, texture, true);
}

void Materials::bind_texture(Material& material, Texture Material::*member, const Value& info, bool srgb) {
    if (!info) return;
    const Value json = document_.item("textures", info["index"]);
    const Value source = source_of(json);
    if (!source) {
        document_.importer().warn(fmt::format(
            "{}: the material {} is drawn without this texture, which has no image that can be read",
            json.place(), quote(material.name)));
        return;
    }
    const Value transform = info.extension("KHR_texture_transform");
    const Value uv_set = transform["texCoord"] ? transform["texCoord"] : info["texCoord"];
    if (uv_set.integer(0) >= limits::uv_sets)
        uv_set.fail(fmt::format("only {} UV sets are read", limits::uv_sets), "remove the unused ones");

    Texture& texture =
        material.*
        member = {.image = image(source), .uv_set = static_cast<int>(uv_set.integer(0)), .srgb = srgb};
    bind(material,
         {clips_.vector(transform["offset"], 2, 0), clips_.vector(transform["scale"], 2, 1),
          clips_.number(transform["rotation"], 0)},
         [member](Material& m, const Values& v) {
             (m.*member).transform = texture_transform(v[0], v[1], v[2].x);
         });
    if (!json["sampler"]) return;
    const Value sampler = document_.item("samplers", json["sampler"]);
    texture.wrap_u = wrap_mode(sampler["wrapS"]);
    texture.wrap_v = wrap_mode(sampler["wrapT"]);
    texture.nearest = sampler["magFilter"].integer(0) == 9728;
}

Value Materials::source_of(const Value& texture) const {
    Value source = texture["source"] ? texture["source"] : texture.extension("EXT_texture_webp")["source"];
    if (source || !texture.extension("KHR_texture_basisu")) return source;
    std::string word;
    for (const char c : document_.file()) word += c == '\'' ? R"('\'')" : std::string(1, c);
    texture.fail(
        "it has only a KTX 2 image (KHR_texture_basisu), which cannot be read",
        fmt::format("convert the model with: npx @gltf-transform/cli ktxdecompress '{}' plain.glb", word));
}

int Materials::image(const Value& index) {
    const Value json = document_.item("images", index);
    const auto [known, fresh] = images_.emplace(index.integer(), -1);
    int& image = known->second;
    if (!fresh) return image;

    Importer& importer = document_.importer();
    const Value uri = json["uri"];
    if (!uri)
        return image = importer.add_image(std::string{document_.view(json["bufferView"])}, json.place());
    if (auto data = embedded_data(uri)) return image = importer.add_image(std::move(*data), json.place());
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
