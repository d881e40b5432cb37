/// Text for people. Names come from users' files, and must stay text wherever they are shown.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace lamplight {

/// With the control characters that could drive a terminal spelled out. Tabs and newlines stay.
std::string printable(std::string_view text);

/// Safe in the content and the quoted attributes of HTML and SVG.
std::string escape_markup(std::string_view text);

/// "1,234,567"
std::string with_thousands(std::uint64_t count);

/// "1.2 MB"
std::string byte_size(std::uint64_t bytes);

}  // namespace lamplight
