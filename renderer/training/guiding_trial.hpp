#pragma once

#include "core/control.hpp"
#include "integrators/context.hpp"
#include "training/viewers.hpp"

namespace lamplight {

/// Traces about `paths` in all, with the field's guides and without, and compares noise times rays. No clock
/// is read. The field is left as it was.
bool guiding_pays(RenderContext context, LightField& field, const Viewers& viewers, std::uint32_t paths,
                  const Control& control);

}  // namespace lamplight
