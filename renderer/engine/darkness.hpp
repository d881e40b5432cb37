#pragma once

#include <string>

#include "film/pixel_window.hpp"
#include "scene/scene.hpp"

namespace lamplight {

/// "cause; mend" for a window of a frame in which no sample has found light. It builds a world of its own.
std::string why_no_light_is_seen(const Scene& scene, const RenderSettings& settings, int camera, int frame,
                                 const PixelWindow& window);

}  // namespace lamplight
