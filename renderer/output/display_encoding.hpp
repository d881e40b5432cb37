/// What a file's samples mean to a display, and how a PNG file says so.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace lamplight {

/// By the code points of ITU-T H.273. The default is sRGB.
struct DisplayEncoding {
    std::uint8_t primaries = 1;
    std::uint8_t transfer = 13;

    bool operator==(const DisplayEncoding&) const = default;
};

/// OpenColorIO describes a display by nothing but its name, such as "Display P3" or "Rec.1886 Rec.709".
std::optional<DisplayEncoding> encoding_named(std::string_view name);

/// Adds the cICP chunk.
void tag_png(std::string& file, DisplayEncoding encoding);

}  // namespace lamplight
