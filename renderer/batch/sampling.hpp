#pragma once

#include <functional>

#include "batch/checkpoint.hpp"
#include "batch/job.hpp"

namespace lamplight {

/// Adds `count` samples to every pixel, as `Renderer::render` does.
using AddSamples = std::function<void(Film& film, int count)>;

/// Samples `frame` until it has the job's samples or has used the job's time. Saves it now and then, and
/// when interrupted; resuming from there gives the same pixels.
void sample_frame(PartialFrame& frame, const Job& job, const AddSamples& add_samples,
                  const Checkpoint& checkpoint);

/// The automatic exposure, from a few rows spread over the whole image. Neither a crop nor a time limit
/// changes it.
float find_exposure(const RenderSettings& settings, const AddSamples& add_samples);

}  // namespace lamplight
