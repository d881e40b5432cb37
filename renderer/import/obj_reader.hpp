#pragma once

#include "import/model.hpp"

namespace lamplight {

/// Reads a Wavefront OBJ file with its material libraries. Each "o" is an object; in a file without one, each
/// "g".
Model read_obj(Importer& importer, const std::filesystem::path& file);

}  // namespace lamplight
