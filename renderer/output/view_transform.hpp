#pragma once

#include <functional>
#include <span>

#include "output/display_encoding.hpp"
#include "scene/settings.hpp"

namespace lamplight {

/// From exposed, linear Rec. 709 to the signal that a display takes, in [0, 1].
struct ViewTransform {
    std::function<void(std::span<Color>)> apply;  ///< In place; any thread may call it.
    /// Stands for the content of an OpenColorIO config. Empty for a built-in view.
    std::string config_digest;
    bool false_color = false;  ///< It shows illuminance; `apply` is for previews, which have none.
    std::optional<DisplayEncoding> encoding = DisplayEncoding{};  ///< Of the signal, if it is known.
};

/// Throws `InputError` if there is no such view.
ViewTransform find_view_transform(const RenderSettings& settings);

}  // namespace lamplight
