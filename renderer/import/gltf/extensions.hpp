#pragma once

#include "import/gltf/document.hpp"

namespace lamplight::gltf {

/// Refuses a file that requires what we lack. Warns of any other unknown extension that no object will.
void check_extensions(const Document& document);

/// Says what the picture lacks for each extension of `json` that is not read. `owner` is as "the light
/// "Key"".
void warn_of_left_out(const Document& document, const Value& json, const std::string& owner);

}  // namespace lamplight::gltf
