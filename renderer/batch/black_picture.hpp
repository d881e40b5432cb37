#pragma once

#include "batch/job.hpp"
#include "film/film.hpp"

namespace lamplight {

/// If a file of the frame will be black, warns of that with its cause, and returns true.
bool warn_if_black(const Scene& scene, const Job& job, int frame, const Film& film, float metered_exposure,
                   const Log& log);

}  // namespace lamplight
