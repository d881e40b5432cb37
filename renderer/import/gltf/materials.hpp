#pragma once

#include "import/gltf/document.hpp"

namespace lamplight::gltf {

/// Adds a document's materials and images to the scene, each when it is first used.
class Materials {
public:
    explicit Materials(Document& document) : document_{document} {}

    /// The scene's material for a primitive's `material` index, which may be absent.
    int get(const Value& index);

private:
    Material read(const Value& json);
    Texture texture(const Value& info, bool srgb);
    int image(const Value& index);

    Document& document_;
    std::map<std::optional<std::size_t>, int> materials_;
    std::map<std::size_t, int> images_;
};

}  // namespace lamplight::gltf
