#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "scene/texture.hpp"

namespace lamplight {

/// Decodes a PNG, JPEG, OpenEXR, Radiance HDR, TIFF, WebP, BMP or TGA file held in memory.
/// `reserve` hears how many bytes the texels need before they are made, and may throw.
Image decode_image(std::string_view encoded, const std::string& place,
                   const std::function<void(std::uint64_t)>& reserve);

}  // namespace lamplight
