#pragma once

#include <functional>
#include <string>

#include "scene/texture.hpp"

namespace lamplight {

/// Reads the header of a PNG, JPEG, OpenEXR, Radiance HDR, TIFF, WebP, BMP or TGA file held in memory. If a
/// cheap check finds the file whole, the image keeps it to decode later; any other is decoded, or refused, at
/// once. `reserve` hears how many bytes the texels need before they are made, and may throw.
Image open_image(std::string encoded, const std::string& place,
                 const std::function<void(std::uint64_t)>& reserve);

}  // namespace lamplight
