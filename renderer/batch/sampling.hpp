#pragma once

#include <functional>

#include "batch/checkpoint.hpp"
#include "batch/job.hpp"

namespace lamplight {

/// Works on the frame's film, as `Renderer::render` does.
using AddSamples = std::function<void(int count, std::span<const PixelWindow> regions)>;

/// Samples `frame` until it has the job's samples, is clean enough or has used the job's time. Saves it now
/// and then, and when interrupted; resuming from there gives the same pixels.
/// `mid_tone` is the brightness of the picture's lit surfaces; only adaptive sampling needs it.
void sample_frame(PartialFrame& frame, const Job& job, float mid_tone, const AddSamples& add_samples,
                  const Checkpoint& checkpoint);

}  // namespace lamplight
