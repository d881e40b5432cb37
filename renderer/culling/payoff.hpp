#pragma once

#include <span>

#include "geometry/camera_rays.hpp"
#include "geometry/probe.hpp"
#include "lights/light_set.hpp"

namespace lamplight {

/// Learned weights make up for most of what a coarse proof leaves, so a short render is better off with that.
enum class PassEffort { none, coarse, full };

/// What the settings ask for, or else what is worth its time. Judged from the input alone, never from a
/// clock: it probes how often lights are blocked where `camera` looks, and weighs the pass against the
/// render.
PassEffort plan_pass(const World& world, const LightSet& lights, const CameraRays& camera,
                     const RenderSettings& settings, std::span<const Probe> probes = {});

/// Whether one frame's rays to a moving light cost more than a pass for it.
bool moving_light_pays(const LightSet& lights, std::uint32_t light, const RenderSettings& settings);

}  // namespace lamplight
