#pragma once

#include "irradiance/gathering.hpp"

namespace lamplight {

/// All of one frame that the light on a surfel depends on, and that another frame may change.
class LightingState {
public:
    /// The world must be posed at `frame`.
    LightingState(const RenderContext& context, int frame);

    /// Each holds some of the parts that move or whose materials are keyed, in every frame.
    static std::vector<Box> watched_boxes(const World& world);

    /// What the light of each group has been multiplied by since `before`. It is 1 unless all its lights
    /// agree.
    std::vector<Color> gains_since(const LightingState& before) const;
    /// A bit for each watched box in which something has changed.
    std::uint32_t stirred_since(const LightingState& before) const;
    /// Where the parts that move are now.
    std::vector<Box> intruders() const;
    /// The lights whose change `gains` does not account for, both as they were and as they are. Empty if a
    /// sun is among them, which reaches everything.
    std::optional<std::vector<std::pair<std::uint32_t, LightBounds>>> lights_changed_since(
        const LightingState& before, std::span<const Color> gains) const;

private:
    struct Lamp {
        LightBounds bounds;
        Color strength;
        int group;
        bool is_sun;
        Digest shape;
    };
    struct Mover {
        Digest state;
        Box bounds;
        bool moves;
    };

    std::size_t groups_;
    std::vector<Lamp> lamps_;
    std::optional<int> sky_group_;
    std::vector<Mover> movers_;
};

}  // namespace lamplight
