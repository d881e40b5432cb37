#pragma once

#include "import/gltf/materials.hpp"

namespace lamplight::gltf {

/// Nothing for a primitive without triangles; points and lines get a warning that names `object`.
/// If `deforms`, it has a rigging.
std::optional<Primitive> read_primitive(Document& document, Materials& materials, const Value& json,
                                        const std::string& object, bool deforms);

}  // namespace lamplight::gltf
