#include "scene/pose.hpp"

#include <glm/gtc/quaternion.hpp>

#include "scene/frames.hpp"

namespace lamplight {
namespace {

/// Keys may carry a direction through zero, and a node may be scaled to nothing.
dvec3 unit_or(const dvec3& v, const dvec3& fallback) {
    const double length = glm::length(v);
    return length > 0 && std::isfinite(length) ? v / length : fallback;
}

/// The right-hand side of one who faces `forward` with the head towards `up`.
dvec3 side_of(const dvec3& forward, const dvec3& up) {
    constexpr double parallel = 1e-9;  // Below this sine, rounding would decide the result.
    for (const dvec3& candidate : {unit_or(up, {0, 1, 0}), dvec3{0, 1, 0}}) {
        const dvec3 side = glm::cross(forward, candidate);
        if (glm::length(side) > parallel) return glm::normalize(side);
    }
    return {1, 0, 0};
}

/// Exact at right angles, so that turned walls stay on the axes and still meet.
glm::dmat3 rotation_about(int axis, double degrees) {
    double sine = std::sin(glm::radians(degrees));
    double cosine = std::cos(glm::radians(degrees));
    if (std::fmod(degrees, 90) == 0) {
        sine = std::round(sine);
        cosine = std::round(cosine);
    }
    const int u = (axis + 1) % 3;
    const int v = (axis + 2) % 3;
    glm::dmat3 rotation{1};
    rotation[u][u] = rotation[v][v] = cosine;
    rotation[u][v] = sine;
    rotation[v][u] = -sine;
    return rotation;
}

/// The scene's values at one frame.
class Moment {
public:
    Moment(const Animation& animation, int frame) : animation_{animation}, frame_{frame} {
        to_world_.reserve(animation.nodes.size());
        for (const Node& node : animation.nodes) to_world_.push_back(to_world(node.parent) * local(node));
    }

    dmat4 to_world(int node) const { return node < 0 ? dmat4{1} : to_world_[node]; }

    void pose(Light& light, const LightRig& rig) const {
        const dmat4 place = to_world(rig.node);
        const dvec3 direction = unit_or(glm::dmat3{place} * vector(rig.direction), {0, -1, 0});
        light.position = place * dvec4{vector(rig.position), 1};
        light.direction = direction;
        light.tangent = side_of(direction, glm::dmat3{place} * vector(rig.up));
        light.strength = vector(rig.strength) * vector(rig.color);
        light.size = vector(rig.size);
        light.radius = scalar(rig.radius);
        light.outer_angle = glm::radians(scalar(rig.outer_angle));
        light.inner_angle = std::min(glm::radians(scalar(rig.inner_angle)), light.outer_angle);
    }

    void pose(Camera& camera, const CameraRig& rig) const {
        const dmat4 place = to_world(rig.node);
        const dvec3 position = vector(rig.position);
        const dvec3 forward = unit_or(glm::dmat3{place} * (vector(rig.look_at) - position), {0, 0, -1});
        const dvec3 side = side_of(forward, glm::dmat3{place} * vector(rig.up));
        camera.to_world = glm::dmat3{side, glm::cross(side, forward), -forward};
        camera.to_world[3] = place * dvec4{position, 1};
        camera.fov = glm::radians(scalar(rig.fov));
        camera.half_height = scalar(rig.height) / 2;
    }

private:
    dvec3 vector(const Channel& channel) const { return animation_.at(channel, frame_); }
    float scalar(const Channel& channel) const { return static_cast<float>(vector(channel).x); }

    dmat4 local(const Node& node) const {
        const dvec4 r = animation_.at(node.rotation, frame_);
        dmat4 matrix = node.euler ? rotation_about(2, r.z) * rotation_about(1, r.y) * rotation_about(0, r.x)
                                  : glm::mat3_cast(glm::normalize(glm::dquat{r.w, r.x, r.y, r.z}));
        const dvec3 scale = vector(node.scale);
        for (int axis = 0; axis < 3; ++axis) matrix[axis] *= scale[axis];
        matrix[3] = {vector(node.translation), 1};
        return matrix * node.matrix;
    }

    const Animation& animation_;
    int frame_;
    std::vector<dmat4> to_world_;
};

template <typename... Channels>
bool any_keyed(const Channels&... channels) {
    return (channels.keyed() || ...);
}

FrameRange keyed_frames(const std::vector<Track>& tracks) {
    if (tracks.empty()) return {};
    double first = max_frame;
    double last = 0;
    for (const Track& track : tracks) {
        first = std::min(first, track.keys.front().frame);
        last = std::max(last, track.keys.back().frame);
    }
    return {static_cast<int>(std::max(first, 0.0)),
            static_cast<int>(std::min<double>(std::ceil(last), max_frame))};
}

}  // namespace

Pose pose_at(const Scene& scene, int frame) {
    const Animation& animation = scene.animation;
    const Moment moment{animation, frame};
    Pose pose{{}, scene.lights, scene.cameras};
    pose.instances.reserve(scene.instances.size());
    for (std::size_t i = 0; i < scene.instances.size(); ++i) {
        const bool rigged = i < animation.instance_nodes.size();
        pose.instances.push_back(rigged ? moment.to_world(animation.instance_nodes[i])
                                        : scene.instances[i].to_world);
    }
    for (std::size_t i = 0; i < animation.lights.size(); ++i)
        moment.pose(pose.lights[i], animation.lights[i]);
    for (std::size_t i = 0; i < animation.cameras.size(); ++i)
        moment.pose(pose.cameras[i], animation.cameras[i]);
    return pose;
}

Motion find_motion(const Scene& scene) {
    const Animation& animation = scene.animation;
    std::vector<bool> moving;
    const auto moves = [&](int node) { return node >= 0 && moving[node]; };
    for (const Node& node : animation.nodes) {
        moving.push_back(moves(node.parent) || any_keyed(node.scale, node.rotation, node.translation));
    }

    Motion motion{keyed_frames(animation.tracks), std::vector<bool>(scene.instances.size()),
                  std::vector<bool>(scene.lights.size())};
    for (std::size_t i = 0; i < animation.instance_nodes.size(); ++i) {
        motion.instances[i] = moves(animation.instance_nodes[i]);
        motion.lighting |= motion.instances[i];
    }
    for (std::size_t i = 0; i < animation.lights.size(); ++i) {
        const LightRig& rig = animation.lights[i];
        motion.lights[i] = moves(rig.node) || any_keyed(rig.position, rig.direction, rig.up, rig.size,
                                                        rig.radius, rig.inner_angle, rig.outer_angle);
        motion.lighting |= motion.lights[i] || any_keyed(rig.strength, rig.color);
    }
    return motion;
}

}  // namespace lamplight
