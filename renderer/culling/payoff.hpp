/// Whether the visibility pass is worth its time. Judged from the input alone, never from a clock.
#pragma once

#include "geometry/camera_rays.hpp"
#include "lights/light_set.hpp"

namespace lamplight {

/// Probes how often lights are blocked where `camera` looks, and weighs the pass against the render.
bool culling_pays(const World& world, const LightSet& lights, const CameraRays& camera,
                  const RenderSettings& settings);

/// Whether one frame's rays to a moving light cost more than a pass for it.
bool moving_light_pays(const LightSet& lights, std::uint32_t light, const RenderSettings& settings);

}  // namespace lamplight
