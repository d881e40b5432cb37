#include "irradiance/lighting_change.hpp"

namespace lamplight {
namespace {

/// As many as `SampleSums::crossed` has bits.
constexpr std::size_t most_watched = 32;
/// Posing more would take longer than it saves. Then every ray counts as crossing every box.
constexpr int most_watched_frames = 5000;

bool is_watched(const Part& part) {
    return (part.moves || part.keyed) && !part.unseen;
}

std::size_t box_of_mover(std::size_t mover, std::size_t movers) {
    return mover * std::min(movers, most_watched) / movers;
}

bool agree(const Color& a, const Color& b) {
    return max_component(glm::abs(a - b)) <= 1e-5F * max_component(a + b);
}

Digest state_of(const Scene& scene, const Part& part, int frame) {
    Digest digest;
    for (const Part& step : part.steps.empty() ? std::span{&part, 1} : std::span{part.steps}) {
        digest.add(step.to_world);
        if (part.rest != nullptr) digest.add_all(step.positions);
    }
    if (!part.keyed) return digest;
    const Instance& instance = scene.instances[part.source];
    for (const MaterialRig& rig : scene.animation.materials) {
        if (rig.material != instance.material.value_or(part.primitive->material)) continue;
        for (const Channel& channel : rig.channels) digest.add(scene.animation.at(channel, frame));
    }
    return digest;
}

}  // namespace

LightingState::LightingState(const RenderContext& context, int frame)
    : groups_{context.world.scene().groups.size()} {
    const World& world = context.world;
    const LightSet& lights = context.lights;
    for (std::uint32_t light = 0; light < lights.size(); ++light) {
        const bool is_sun = light >= lights.local_count();
        Lamp lamp{is_sun ? LightBounds{} : lights.summaries()[light].bounds, lights.strength(light),
                  lights.group_of(light), is_sun};
        lamp.shape.add(lamp.bounds.box).add(lamp.bounds.range);
        if (const Light* source = lights.analytic(light))
            lamp.shape.add(source->direction)
                .add(source->tangent)
                .add(source->inner_angle)
                .add(source->outer_angle)
                .add(source->angle);
        lamps_.push_back(lamp);
    }
    if (!lights.environment().is_black()) sky_group_ = world.scene().background.group;
    for (const Part& part : world.parts()) {
        if (is_watched(part))
            movers_.push_back({state_of(world.scene(), part, frame), part.bounds, part.moves});
    }
}

std::vector<Box> LightingState::watched_boxes(const World& world) {
    const std::size_t movers = std::ranges::count_if(world.parts(), is_watched);
    std::vector<Box> boxes(std::min(movers, most_watched));
    const auto [first, last] = world.motion().keyed;
    if (last - first > most_watched_frames) {
        std::ranges::fill(boxes, Box{vec3{-infinity}, vec3{infinity}});
        return boxes;
    }
    for (int frame = first; frame <= last && movers > 0; ++frame) {
        const Exposure exposure = world.exposure_at(frame);
        for (std::size_t mover = 0; const Part& part : world.parts()) {
            if (!is_watched(part)) continue;
            Box& box = boxes[box_of_mover(mover++, movers)];
            for (const Pose& pose : exposure.poses) box.extend(world.bounds_in(part, pose));
        }
    }
    // Shadow rays end a little short of a lamp.
    for (Box& box : boxes) box = box.grown(0.01F * max_component(box.size()));
    return boxes;
}

std::vector<Color> LightingState::gains_since(const LightingState& before) const {
    std::vector<Color> then(groups_, Color{0});
    std::vector<Color> gains(groups_, Color{1});
    for (std::size_t i = 0; i < lamps_.size(); ++i) {
        const int group = lamps_[i].group;
        for (int c = 0; c < 3; ++c) {
            if (before.lamps_[i].strength[c] <= then[group][c]) continue;
            then[group][c] = before.lamps_[i].strength[c];
            gains[group][c] = lamps_[i].strength[c] / then[group][c];
        }
    }
    std::vector<bool> as_one(groups_, true);
    if (sky_group_) as_one[*sky_group_] = false;
    for (std::size_t i = 0; i < lamps_.size(); ++i) {
        if (!agree(lamps_[i].strength, gains[lamps_[i].group] * before.lamps_[i].strength))
            as_one[lamps_[i].group] = false;
    }
    for (std::size_t group = 0; group < groups_; ++group)
        gains[group] = as_one[group] ? gains[group] : Color{1};
    return gains;
}

std::uint32_t LightingState::stirred_since(const LightingState& before) const {
    std::uint32_t boxes = 0;
    for (std::size_t i = 0; i < movers_.size(); ++i) {
        if (movers_[i].state != before.movers_[i].state) boxes |= 1U << box_of_mover(i, movers_.size());
    }
    return boxes;
}

std::vector<Box> LightingState::intruders() const {
    std::vector<Box> boxes;
    for (const Mover& mover : movers_) {
        if (mover.moves) boxes.push_back(mover.bounds);
    }
    return boxes;
}

std::optional<std::vector<std::pair<std::uint32_t, LightBounds>>> LightingState::lights_changed_since(
    const LightingState& before, std::span<const Color> gains) const {
    std::vector<std::pair<std::uint32_t, LightBounds>> changed;
    for (std::uint32_t i = 0; i < lamps_.size(); ++i) {
        const Lamp& now = lamps_[i];
        const Lamp& then = before.lamps_[i];
        if (now.shape == then.shape && agree(now.strength, gains[now.group] * then.strength)) continue;
        if (now.is_sun) return std::nullopt;
        changed.insert(changed.end(), {{i, now.bounds}, {i, then.bounds}});
        changed.back().second.intensity *= max_component(gains[now.group]);
    }
    return changed;
}

}  // namespace lamplight
