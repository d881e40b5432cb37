#pragma once

#include <string_view>
#include <vector>

#include "scene/scene.hpp"

namespace lamplight {

inline constexpr int max_frame = 9'999'999;

/// Reads inclusive ranges such as "1-48,60". The result is sorted and holds no frame twice.
/// Throws an `InputError` to which the caller adds the place.
std::vector<FrameRange> parse_frame_ranges(std::string_view text);

}  // namespace lamplight
