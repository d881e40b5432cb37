#pragma once

#include "core/control.hpp"
#include "pvs/result.hpp"
#include "scene/scene.hpp"

namespace lamplight::pvs {

using Viewcell = BasicBox<3, double>;

/// What each cell may see of the scene's objects, at any frame.
Result compute_cell_sets(const Scene& scene, std::span<const Viewcell> cells, const Control& control = {});

/// What may be seen, in any direction, from the camera's position at each of `frames`.
Result compute_path_sets(const Scene& scene, int camera, std::span<const int> frames,
                         const Control& control = {});

}  // namespace lamplight::pvs
