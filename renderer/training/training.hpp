#pragma once

#include "core/control.hpp"
#include "geometry/camera_rays.hpp"
#include "geometry/probe.hpp"
#include "guiding/light_field.hpp"
#include "integrators/vertex.hpp"

namespace lamplight {

struct TrainingPlan {
    std::uint32_t paths = 0;  ///< From the cameras. All other work is in proportion. 0 for no training.
    bool guides = false;
};

/// What is expected to pay, for `frames` that share the result. No clock is read, and a crop counts as its
/// whole image.
TrainingPlan plan_training(const RenderContext& context, double frames);

/// A pure function of its arguments, apart from the settings' seed, which it does not use. Paths start
/// at the probes if there are any, and else at the cameras.
LightField train(const RenderContext& context, std::span<const CameraRays> views,
                 std::span<const Probe> probes, const TrainingPlan& plan, const Control& control);

}  // namespace lamplight
