/// What can be told of damage to an image file without decoding it.
#pragma once

#include <string_view>

namespace lamplight {

/// Every chunk is there, up to the last, and has the right checksum.
bool is_whole_png(std::string_view file);

/// Its segments lead to a scan, and on to the end marker. JPEG has no checksum.
bool is_whole_jpeg(std::string_view file);

}  // namespace lamplight
