#pragma once

#include "scene/pose.hpp"

namespace lamplight {

/// Whether anything shines, now or by its keys.
bool has_light(const Scene& scene);

/// Whether a bare model is meant to be seen by its own light. A pilot lamp, a dial or a glowing logo is not
/// meant so, and would leave the rest black. `is_interior` says that its camera stands within its bounds.
bool lights_itself(const Scene& scene, const Pose& pose, bool is_interior);

}  // namespace lamplight
