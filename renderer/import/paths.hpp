#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace lamplight {

/// Finds the file that `referrer` calls `name`. Names written on Windows work: backslashes separate folders,
/// and case and Unicode form are ignored where the exact name does not exist. A URL is an error at `place`.
std::optional<std::filesystem::path> find_file(const std::filesystem::path& referrer, std::string_view name,
                                               const std::string& place);

/// The same, but a missing file is an error.
std::filesystem::path require_file(const std::filesystem::path& referrer, std::string_view name,
                                   const std::string& place);

/// The same for a texture or a material library, which exporters often name by a path on the author's
/// machine: it is also sought beside `referrer` and in the folder "textures" there.
std::optional<std::filesystem::path> find_companion(const std::filesystem::path& referrer,
                                                    std::string_view name, const std::string& place);

/// In lower case, with its dot.
std::string extension_of(const std::filesystem::path& file);

}  // namespace lamplight
