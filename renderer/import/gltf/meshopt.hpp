#pragma once

#include "import/gltf/document.hpp"

namespace lamplight::gltf {

/// The bytes of a buffer view that has this EXT_meshopt_compression object.
std::string decode_meshopt(Importer& importer, const Value& extension, std::string_view stream);

}  // namespace lamplight::gltf
