#pragma once

#include "core/control.hpp"
#include "guiding/light_field.hpp"
#include "integrators/context.hpp"
#include "training/viewers.hpp"

namespace lamplight {

struct TrainingPlan {
    std::uint32_t paths = 0;       ///< From the cameras. All other work is in proportion. 0 for no training.
    Switch guiding = Switch::off;  ///< If automatic, a trial decides.
};

/// What is expected to pay, for `frames` that share the result. No clock is read, and a crop counts as its
/// whole image.
TrainingPlan plan_training(const RenderContext& context, double frames);

/// That of the release which stored fields of version 2, whose keys hold it.
TrainingPlan plan_of_version_2(const RenderContext& context);

/// A pure function of its arguments, apart from the settings' seed, which it does not use.
LightField train(const RenderContext& context, const Viewers& viewers, const TrainingPlan& plan,
                 const Control& control);

}  // namespace lamplight
