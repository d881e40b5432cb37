#pragma once

#include <algorithm>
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

/// `offset` is as for `Animation::at`.
Pose pose_at(const Scene& scene, double frame, double offset = 0);

/// The poses of one frame, at even steps while the shutter is open. Between them all moves in straight lines.
struct Exposure {
    static constexpr int most_steps = 16;

    std::vector<Pose> poses;  ///< Just one if nothing blurs.

    const Pose& middle() const { return poses[poses.size() / 2]; }
};

Exposure exposure_at(const Scene& scene, int frame, float shutter);

/// The value at `time`, from 0 to 1, among those that `value_of` gives for each of `steps`.
template <typename Steps, typename ValueOf>
auto at_time(const Steps& steps, float time, ValueOf value_of) {
    const float scaled = time * static_cast<float>(steps.size() - 1);
    const std::size_t i = std::min(static_cast<std::size_t>(scaled), steps.size() - 2);
    const auto before = value_of(steps[i]);
    return before + (value_of(steps[i + 1]) - before) * (scaled - static_cast<float>(i));
}

/// What ever changes, over all frames. It does not depend on which frames are rendered, so shards agree.
struct Motion {
    FrameRange keyed;             ///< Before and after these frames, the pose stays as at the nearer end.
    std::vector<bool> instances;  ///< The transform or the shape changes.
    std::vector<bool> shapes;     ///< The instance's skin or morph weights change.
    std::vector<bool> lights;     ///< Place, direction or size changes; colour and strength do not count.
    std::vector<bool> opacities;  ///< By material: what it lets through may change.
    bool lighting = false;        ///< Anything but a camera changes.
};

Motion find_motion(const Scene& scene);

/// The scene's own frames, or else those from 1 to its last key.
std::vector<FrameRange> own_frames(const Scene& scene);
/// Of those. What is decided from them, and not from the frames that are asked for, is the same in every
/// shard.
double frame_count(const Scene& scene);
/// At most so many of them, evenly spread from the first to the last. Just the first if nothing is keyed.
std::vector<int> spread_frames(const Scene& scene, int most);

}  // namespace lamplight
