#pragma once

#include "import/gltf/materials.hpp"

namespace lamplight::gltf {

/// Nothing for a primitive without triangles; points and lines get a warning.
std::optional<Primitive> read_primitive(Document& document, Materials& materials, const Value& json);

}  // namespace lamplight::gltf
