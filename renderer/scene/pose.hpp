#pragma once

#include <map>
#include <vector>

#include "scene/deformation.hpp"
#include "scene/scene.hpp"

namespace lamplight {

/// The animated values at one frame, each list parallel to the scene's.
struct Pose {
    std::vector<dmat4> instances;
    std::vector<Light> lights;
    std::vector<Camera> cameras;
    std::map<std::size_t, Deformation> deformations;  ///< By instance.
    std::map<int, Material> materials;                ///< Those that are keyed.
};

Pose pose_at(const Scene& scene, double frame);

/// What ever changes, over all frames. It does not depend on which frames are rendered, so shards agree.
struct Motion {
    FrameRange keyed;             ///< Before and after these frames, the pose stays as at the nearer end.
    std::vector<bool> instances;  ///< The transform, the shape or a material changes.
    std::vector<bool> shapes;     ///< The instance's skin or morph weights change.
    std::vector<bool> lights;     ///< Place, direction or size changes; colour and strength do not count.
    bool lighting = false;        ///< Anything but a camera changes.
};

Motion find_motion(const Scene& scene);

/// The scene's own frames, or else those from 1 to its last key.
std::vector<FrameRange> own_frames(const Scene& scene);

}  // namespace lamplight
