#pragma once

#include "import/model.hpp"

namespace lamplight::gltf {

/// Reads the scene of that name or index from a .gltf or .glb file, or its default scene.
Model read(Importer& importer, const std::filesystem::path& file, const std::string& scene);

}  // namespace lamplight::gltf
