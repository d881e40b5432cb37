#include "import/gltf/extensions.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "import/text.hpp"

namespace lamplight::gltf {
namespace {

constexpr std::array supported{
    "EXT_mesh_gpu_instancing", "EXT_meshopt_compression", "EXT_texture_webp", "KHR_animation_pointer",
    "KHR_draco_mesh_compression", "KHR_lights_punctual", "KHR_materials_emissive_strength",
    "KHR_materials_ior", "KHR_materials_pbrSpecularGlossiness", "KHR_materials_specular",
    "KHR_materials_transmission", "KHR_materials_unlit", "KHR_materials_variants", "KHR_materials_volume",
    "KHR_mesh_quantization", "KHR_node_visibility", "KHR_texture_basisu", "KHR_texture_transform",
    "LAMPLIGHT_materials_cycles_coat",
    // These change no picture.
    "FB_ngon_encoding", "KHR_node_hoverability", "KHR_node_selectability", "KHR_xmp", "KHR_xmp_json_ld"};

struct Lack {
    std::string_view extension;
    const char* strength;  ///< The extension does nothing while this is 0.
    std::string_view what;
};

constexpr std::array<Lack, 7> lacks{{
    {"KHR_materials_anisotropy", "anisotropyStrength", "its brushed highlights"},
    {"KHR_materials_clearcoat", "clearcoatFactor", "its clear coat"},
    {"KHR_materials_diffuse_transmission", "diffuseTransmissionFactor", "the light that glows through it"},
    {"KHR_materials_dispersion", "dispersion", "its coloured fringes"},
    {"KHR_materials_iridescence", "iridescenceFactor", "its iridescence"},
    {"KHR_materials_sheen", nullptr, "its sheen"},
    {"KHR_materials_volume_scatter", nullptr, "the light that scatters inside it"},
}};

bool is_supported(std::string_view name) {
    return std::ranges::count(supported, name) > 0;
}

bool is_on_an_object(const Document& document, const std::string& name) {
    return std::ranges::any_of(std::array{"materials", "nodes"}, [&](const char* list) {
        return std::ranges::any_of(document[list].items(), [&](const Value& item) {
            return static_cast<bool>(item.extension(name));
        });
    });
}

}  // namespace

void check_extensions(const Document& document) {
    for (const Value& name : document["extensionsRequired"].items()) {
        if (is_supported(name.text())) continue;
        document.root().fail(
            fmt::format("it requires the extension {}, which is not supported", quote(name.text())),
            "export the model without it");
    }
    for (const Value& name : document["extensionsUsed"].items()) {
        if (is_supported(name.text()) || is_on_an_object(document, name.text())) continue;
        document.importer().warn(
            fmt::format("{}: the extension {} is ignored, so the picture lacks whatever it adds",
                        document.file(), quote(name.text())));
    }
}

void warn_of_left_out(const Document& document, const Value& json, const std::string& owner) {
    for (const std::string& name : json["extensions"].keys()) {
        if (is_supported(name)) continue;
        const auto* const lack = std::ranges::find(lacks, name, &Lack::extension);
        if (lack != lacks.end() && lack->strength != nullptr &&
            json.extension(name)[lack->strength].number(0) == 0)
            continue;
        document.importer().warn(
            fmt::format("{}: {} is drawn without {}, since the extension {} is ignored", document.file(),
                        owner, lack != lacks.end() ? lack->what : "part of its look", quote(name)));
    }
}

}  // namespace lamplight::gltf
