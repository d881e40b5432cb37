#pragma once

#include <span>

#include "command.hpp"

namespace lamplight::cli {

inline constexpr const char* program_summary = "Renders scenes with many lights behind walls.";

/// In roff.
std::string manual_page(std::span<const Command> commands);
std::string bash_completion(std::span<const Command> commands);

}  // namespace lamplight::cli
