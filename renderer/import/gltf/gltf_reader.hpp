#pragma once

#include "import/model.hpp"

namespace lamplight::gltf {

/// Reads a .gltf or .glb file.
Model read(Importer& importer, const std::filesystem::path& file, const ModelChoices& choices);

}  // namespace lamplight::gltf
