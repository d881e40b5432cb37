#pragma once

#include <string>

#include "scene/scene.hpp"

namespace lamplight::scenes {

/// A self-contained GLB file of what the generators use: flat-shaded instances, opaque materials with 8-bit
/// textures, and perspective cameras.
std::string encode_glb(const Scene& scene);

}  // namespace lamplight::scenes
