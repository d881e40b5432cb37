#pragma once

#include "output/view_transform.hpp"

namespace lamplight {

/// An empty `display` or `view` is the config's default. Throws `InputError`.
ViewTransform open_color_io_view(const std::string& config_file, std::string display, std::string view);

}  // namespace lamplight
