#pragma once

#include <functional>
#include <span>

#include "geometry/camera_rays.hpp"
#include "geometry/probe.hpp"
#include "lights/light_set.hpp"

namespace lamplight {

/// Learned weights make up for most of what a coarse proof leaves, so a short render is better off with that.
enum class PassEffort { none, coarse, full };

/// What a pass could gain in one view.
struct PassSurvey {
    double covered = 1;  ///< The part of the image that shows a surface.
    double blocked = 1;  ///< Of the rays that the sampler would trace there without culling.
    double hidden = 1;   ///< Of the groups of lights, those with none in view.
};
PassSurvey survey_view(const World& world, const LightSet& lights, const CameraRays& camera,
                       const RenderSettings& settings);

/// What the settings ask for, or else what is worth its time. Judged from the input alone, never from a
/// clock. `survey` is called if need be, for views from all over the shot.
PassEffort plan_pass(const World& world, const LightSet& lights, const RenderSettings& settings,
                     const std::function<std::vector<PassSurvey>()>& survey);

/// Whether one frame's rays to a moving light cost more than a pass for it.
bool moving_light_pays(const LightSet& lights, std::uint32_t light, const RenderSettings& settings);

}  // namespace lamplight
