#pragma once

#include "import/importer.hpp"
#include "scene/pose.hpp"

namespace lamplight {

/// What the scene file says for itself, and no default may replace.
struct Stated {
    bool bare_model = false;  ///< There is no scene file.
    bool background = false;
    bool lens_only = false;             ///< The scene's one camera has a lens but no place.
    std::optional<std::string> camera;  ///< The one that will be used, if not the default.
};

/// Supplies what the scene lacks: an image of the camera's shape, a camera that frames `bounds`, and a
/// neutral sky, and for a bare model an exposure. `pose` is that of its first frame.
void add_defaults(Importer& importer, const Stated& stated, const Pose& pose,
                  const BasicBox<3, double>& bounds);

}  // namespace lamplight
