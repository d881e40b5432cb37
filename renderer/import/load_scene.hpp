#pragma once

#include <filesystem>

#include "core/error.hpp"
#include "scene/scene.hpp"

namespace lamplight {

/// Reads a YAML scene or a bare model, and all the files that it names. Throws `InputError`.
/// `size` overrides the file's image size; an automatic camera is framed for it.
Scene load_scene(const std::filesystem::path& file, const Log& log, std::optional<ivec2> size = {});

}  // namespace lamplight
