#pragma once

#include <vector>

#include "scene/scene.hpp"

namespace lamplight {

/// The animated values at one frame, each list parallel to the scene's.
struct Pose {
    std::vector<dmat4> instances;
    std::vector<Light> lights;
    std::vector<Camera> cameras;
};

Pose pose_at(const Scene& scene, int frame);

/// What ever changes, over all frames. It does not depend on which frames are rendered, so shards agree.
struct Motion {
    FrameRange keyed;             ///< Before and after these frames, the pose stays as at the nearer end.
    std::vector<bool> instances;  ///< The transform changes.
    std::vector<bool> lights;     ///< Place, direction or size changes; colour and strength do not count.
    bool lighting = false;        ///< Anything but a camera changes.
};

Motion find_motion(const Scene& scene);

}  // namespace lamplight
