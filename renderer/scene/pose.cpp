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

float projected_area(const Light& light) {
    if (light.type == LightType::sphere) return pi * square(light.radius);
    return is_panel(light.type) ? light.size.x * light.size.y * (light.type == LightType::disk ? pi / 4 : 1)
                                : 1;
}

/// The scene's values at one frame.
class Moment {
public:
    Moment(const Animation& animation, double frame, double offset)
        : animation_{animation}, frame_{frame}, offset_{offset} {
        to_world_.reserve(animation.nodes.size());
        for (const Node& node : animation.nodes) {
            const dmat4 matrix = local(node);
            to_world_.push_back(to_world(node.parent) * matrix);
            visible_.push_back(is_visible(node.parent) && scalar(node.visible) != 0);
            if (!animation.deformers.empty())
                in_model_.push_back(node.starts_model || node.parent < 0 ? matrix
                                                                         : in_model_[node.parent] * matrix);
        }
    }

    /// What is hidden shrinks to a point.
    dmat4 place_of(std::size_t instance) const {
        const int node = animation_.instance_nodes[instance];
        const auto deformer = animation_.deformers.find(instance);
        const bool skinned = deformer != animation_.deformers.end() && !deformer->second.joints.empty();
        dmat4 place = to_world(skinned ? deformer->second.root : node);
        if (!is_visible(node)) place[0] = place[1] = place[2] = dvec4{0};
        return place;
    }

    Deformation deformation(const Deformer& deformer) const {
        Deformation result;
        for (const Deformer::Joint& joint : deformer.joints)
            result.joints.push_back(in_model_[joint.node] * joint.inverse_bind);
        for (const Channel& weight : deformer.weights) result.weights.push_back(scalar(weight));
        return result;
    }

    void pose(Material& material, const MaterialRig& rig) const {
        MaterialRig::Values values{};
        for (std::size_t i = 0; i < values.size(); ++i) values[i] = value(rig.channels[i]);
        rig.apply(material, values);
    }

    void pose(Light& light, const LightRig& rig) const {
        const dmat4 place = to_world(rig.node);
        const dvec3 direction = unit_or(glm::dmat3{place} * vector(rig.direction), {0, -1, 0});
        light.position = place * dvec4{vector(rig.position), 1};
        light.direction = direction;
        light.tangent = side_of(direction, glm::dmat3{place} * up_of(light, rig));
        light.strength = is_visible(rig.node)
                             ? glm::max(vector(rig.strength), 0.0) * glm::max(vector(rig.color), 0.0) *
                                   std::max(vector(rig.gain).x, 0.0)
                             : dvec3{0};
        light.range = scalar(rig.range) > 0 ? scalar(rig.range) : infinity;
        light.size = vector(rig.size);
        light.radius = scalar(rig.radius);
        light.angle = glm::radians(scalar(rig.angle));
        if (light.type == LightType::disk) {
            light.size = 2.0 * vector(rig.radius);
            light.radius = 0;
        }
        if (rig.in_candela) light.strength /= projected_area(light);
        light.outer_angle = glm::radians(std::clamp(scalar(rig.outer_angle), 0.0F, 90.0F));
        light.inner_angle = std::clamp(glm::radians(scalar(rig.inner_angle)), 0.0F, light.outer_angle);
    }

    void pose(Camera& camera, const CameraRig& rig) const {
        const dmat4 place = to_world(rig.node);
        const dvec3 position = vector(rig.position);
        const dvec3 forward = unit_or(glm::dmat3{place} * (vector(rig.look_at) - position), {0, 0, -1});
        const dvec3 side = side_of(forward, glm::dmat3{place} * vector(rig.up));
        camera.to_world = glm::dmat3{side, glm::cross(side, forward), -forward};
        camera.to_world[3] = place * dvec4{position, 1};
        camera.fov = glm::radians(std::clamp(scalar(rig.fov), 1e-9F, 179.999F));
        camera.half_height = std::abs(scalar(rig.height)) / 2;
        camera.aperture = scalar(rig.aperture);
        camera.focus_distance =
            scalar(rig.focus_distance) > 0
                ? scalar(rig.focus_distance)
                : static_cast<float>(std::max(glm::distance(vector(rig.look_at), position), 1e-6));
        camera.shift = vector(rig.shift);
        camera.near = std::max(scalar(rig.near), 0.0F);
        camera.far = scalar(rig.far) > 0 ? scalar(rig.far) : infinity;
    }

private:
    dmat4 to_world(int node) const { return node < 0 ? dmat4{1} : to_world_[node]; }
    bool is_visible(int node) const { return node < 0 || visible_[node]; }
    dvec4 value(const Channel& channel) const { return animation_.at(channel, frame_, offset_); }
    dvec3 vector(const Channel& channel) const { return value(channel); }
    float scalar(const Channel& channel) const { return static_cast<float>(vector(channel).x); }

    /// A luminaire that is tilted from the vertical keeps its C0 towards +X. One that is aimed sideways, as
    /// floodlights are, stays upright. The first key decides, so that it never turns in mid-shot.
    dvec3 up_of(const Light& light, const LightRig& rig) const {
        const dvec3 up = vector(rig.up);
        const double rise = unit_or(rig.direction.value, {0, -1, 0}).y;
        const bool hangs = light.profile && up == dvec3{0} && rise * rise > 0.5;
        return hangs ? dvec3{0, 0, rise} : up;
    }

    dmat4 local(const Node& node) const {
        const dvec4 r = value(node.rotation);
        dmat4 matrix = node.euler ? rotation_about(2, r.z) * rotation_about(1, r.y) * rotation_about(0, r.x)
                                  : glm::mat3_cast(glm::normalize(glm::dquat{r.w, r.x, r.y, r.z}));
        const dvec3 scale = vector(node.scale);
        for (int axis = 0; axis < 3; ++axis) matrix[axis] *= scale[axis];
        matrix[3] = {vector(node.translation), 1};
        return matrix * node.matrix;
    }

    const Animation& animation_;
    double frame_;
    double offset_;
    std::vector<dmat4> to_world_;
    std::vector<dmat4> in_model_;
    std::vector<bool> visible_;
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

Pose pose_at(const Scene& scene, double frame, double offset) {
    const Animation& animation = scene.animation;
    const Moment moment{animation, frame, offset};
    Pose pose{{}, scene.lights, scene.cameras};
    pose.instances.reserve(scene.instances.size());
    for (std::size_t i = 0; i < scene.instances.size(); ++i) {
        const bool rigged = i < animation.instance_nodes.size();
        pose.instances.push_back(rigged ? moment.place_of(i) : scene.instances[i].to_world);
    }
    for (std::size_t i = 0; i < animation.lights.size(); ++i)
        moment.pose(pose.lights[i], animation.lights[i]);
    for (std::size_t i = 0; i < animation.cameras.size(); ++i)
        moment.pose(pose.cameras[i], animation.cameras[i]);
    for (const auto& [instance, deformer] : animation.deformers)
        pose.deformations[instance] = moment.deformation(deformer);
    for (const MaterialRig& rig : animation.materials)
        moment.pose(pose.materials.try_emplace(rig.material, scene.materials[rig.material]).first->second,
                    rig);
    return pose;
}

Exposure exposure_at(const Scene& scene, int frame, float shutter) {
    const int steps = shutter > 0 && !scene.animation.tracks.empty() ? Exposure::most_steps : 0;
    Exposure exposure;
    for (int i = 0; i <= steps; ++i)
        exposure.poses.push_back(
            pose_at(scene, frame, steps > 0 ? shutter * (static_cast<double>(i) / steps - 0.5) : 0));
    return exposure;
}

Motion find_motion(const Scene& scene) {
    const Animation& animation = scene.animation;
    std::vector<bool> moving;
    const auto moves = [&](int node) { return node >= 0 && moving[node]; };
    for (const Node& node : animation.nodes) {
        moving.push_back(moves(node.parent) ||
                         any_keyed(node.scale, node.rotation, node.translation, node.visible));
    }

    const std::vector<bool> still(scene.instances.size());
    Motion motion{keyed_frames(animation.tracks), still, still, std::vector<bool>(scene.lights.size())};
    for (const auto& [instance, deformer] : animation.deformers) {
        motion.shapes[instance] = std::ranges::any_of(deformer.weights, &Channel::keyed) ||
                                  std::ranges::any_of(deformer.joints, moves, &Deformer::Joint::node);
    }
    for (std::size_t i = 0; i < animation.instance_nodes.size(); ++i) {
        motion.instances[i] = moves(animation.instance_nodes[i]) || motion.shapes[i];
        motion.lighting |= motion.instances[i];
    }
    motion.opacities.resize(scene.materials.size());
    for (const MaterialRig& rig : animation.materials) {
        // Any value but 0 shows whether the rig can make it transmit.
        Material material = scene.materials[rig.material];
        rig.apply(material, {dvec4{1}, dvec4{1}, dvec4{1}});
        if (material.alpha_mode != AlphaMode::opaque || material.transmission > 0)
            motion.opacities[rig.material] = true;
        motion.lighting = true;
    }
    for (std::size_t i = 0; i < animation.lights.size(); ++i) {
        const LightRig& rig = animation.lights[i];
        motion.lights[i] =
            moves(rig.node) || any_keyed(rig.position, rig.direction, rig.up, rig.size, rig.radius,
                                         rig.inner_angle, rig.outer_angle, rig.range, rig.angle);
        motion.lighting |= motion.lights[i] || any_keyed(rig.strength, rig.color, rig.gain);
    }
    return motion;
}

std::vector<FrameRange> own_frames(const Scene& scene) {
    if (!scene.frames.empty()) return scene.frames;
    return {{1, std::max(keyed_frames(scene.animation.tracks).last, 1)}};
}

double frame_count(const Scene& scene) {
    double frames = 0;
    for (const FrameRange& range : own_frames(scene)) frames += 1.0 + range.last - range.first;
    return frames;
}

std::vector<int> spread_frames(const Scene& scene, int most) {
    const std::vector<FrameRange> ranges = own_frames(scene);
    const auto total = static_cast<std::int64_t>(frame_count(scene));
    const std::int64_t count = scene.animation.tracks.empty() ? 1 : std::min<std::int64_t>(total, most);
    std::vector<int> frames;
    auto range = ranges.begin();
    for (std::int64_t i = 0, passed = 0; i < count; ++i) {
        const std::int64_t index = i * (total - 1) / std::max<std::int64_t>(count - 1, 1);
        for (; index - passed > range->last - range->first; ++range) passed += 1 + range->last - range->first;
        frames.push_back(range->first + static_cast<int>(index - passed));
    }
    return frames;
}

}  // namespace lamplight
