#pragma once

#include "import/importer.hpp"
#include "import/scene_defaults.hpp"

namespace lamplight::yaml {

/// Reads a YAML scene, and the models and images that it names, into the importer's scene.
Stated read_scene_file(Importer& importer, const std::filesystem::path& file);

}  // namespace lamplight::yaml
