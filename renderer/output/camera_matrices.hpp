#pragma once

#include "scene/scene.hpp"

namespace lamplight {

/// To OpenEXR's camera space: X right, Y up, Z forward.
dmat4 world_to_camera(const Camera& camera);

/// To OpenEXR's normalised device coordinates, after division by W: (0, 0) is the top left corner of an
/// image of `size` and (1, 1) the bottom right. Z is 1 / depth, or for an orthographic camera the depth.
dmat4 world_to_ndc(const Camera& camera, ivec2 size);

}  // namespace lamplight
