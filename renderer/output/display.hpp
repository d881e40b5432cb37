#pragma once

#include "output/develop.hpp"
#include "output/view_transform.hpp"

namespace lamplight {

/// 8-bit RGB, or RGBA with straight alpha; top row first.
struct DisplayImage {
    ivec2 size{0};
    std::vector<std::uint8_t> values;
    bool has_alpha = false;
    std::optional<DisplayEncoding> encoding = DisplayEncoding{};  ///< Unset if it is not known.
};

/// The image exposed by `exposure` stops and seen through `view`. Without `keep_alpha` it lies over black.
DisplayImage display(const LinearImage& image, float exposure, const ViewTransform& view,
                     bool keep_alpha = false);

}  // namespace lamplight
