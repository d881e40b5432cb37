#pragma once

#include "import/gltf/clips.hpp"
#include "import/gltf/document.hpp"

namespace lamplight::gltf {

/// Adds a document's materials and images to the scene, each when it is first used.
class Materials {
public:
    Materials(Document& document, Clips& clips, const std::string& variant);

    /// The scene's material for a primitive.
    int of(const Value& primitive);

private:
    Material read(const Value& json);
    void read_metallic_roughness(const Value& json, Material& material);
    void read_specular_glossiness(const Value& json, Material& material);
    void read_transmission(const Value& json, Material& material);
    /// Applies the values now, and in each frame if any is keyed.
    void bind(Material& material, const std::array<Channel, 3>& channels,
              const decltype(MaterialRig::apply)& apply);
    void bind_fraction(Material& material, float Material::*member, const Value& json, double fallback);
    void bind_base_color(Material& material, const Value& factor, const Value& texture);
    void bind_texture(Material& material, Texture Material::*member, const Value& info, bool srgb);
    Value source_of(const Value& texture) const;
    int image(const Value& index);

    Document& document_;
    Clips& clips_;
    std::optional<std::size_t> variant_;
    std::map<std::size_t, int> materials_;
    std::map<bool, int> defaults_;  ///< By whether the vertices have colours.
    std::map<std::size_t, int> images_;
};

}  // namespace lamplight::gltf
