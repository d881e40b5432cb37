#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "batch/job.hpp"
#include "film/image_file.hpp"

namespace lamplight {

/// All that decides the pixels of one file, as "name=value; name=value". Each image carries its recipe,
/// so a finished frame is known from the file alone, wherever it was made.
std::string write_recipe(const Scene& scene, const Job& job, int frame, ImageFormat format);

/// Why the existing `file` is not what `recipe` makes, or nothing if it is.
std::optional<std::string> reason_to_render_again(const std::filesystem::path& file,
                                                  const std::string& recipe);

}  // namespace lamplight
