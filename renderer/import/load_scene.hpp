#pragma once

#include <filesystem>

#include "core/error.hpp"
#include "scene/scene.hpp"

namespace lamplight {

/// Reads a YAML scene or a bare model, and all the files that it names. Throws `InputError`.
Scene load_scene(const std::filesystem::path& file, const Log& log);

}  // namespace lamplight
