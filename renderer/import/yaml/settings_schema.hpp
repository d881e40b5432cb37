#pragma once

#include <string>

namespace lamplight::yaml {

/// The scene file's JSON Schema, with its `image` and `render` sections written anew from the setting table.
std::string with_current_settings(const std::string& schema);

}  // namespace lamplight::yaml
