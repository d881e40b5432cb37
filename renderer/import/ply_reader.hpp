#pragma once

#include "import/model.hpp"

namespace lamplight {

/// Reads a Stanford PLY mesh, as text or in either byte order.
Model read_ply(Importer& importer, const std::filesystem::path& file);

}  // namespace lamplight
