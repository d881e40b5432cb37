#pragma once

#include <filesystem>

#include "core/error.hpp"
#include "scene/scene.hpp"

namespace lamplight {

/// What the user has said besides the file, and loading must know.
struct LoadOptions {
    std::optional<ivec2> size;          ///< Overrides the file's; an automatic camera is framed for it.
    std::optional<std::string> camera;  ///< Its shape gives the default size.
    std::string clip;  ///< Each overrides the choice in every model that has one of that name.
    std::string variant;
    bool adds_sky = true;  ///< To a scene that has no light.
};

/// Reads a YAML scene or a bare model, and all the files that it names. Throws `InputError`.
Scene load_scene(const std::filesystem::path& file, const Log& log, const LoadOptions& options = {});

}  // namespace lamplight
