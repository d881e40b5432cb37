#pragma once

#include "scene_builder.hpp"

// The demo's buildings and street furniture. Each stands at the origin and looks along +Z.
namespace lamplight::scenes {

/// The materials that they share.
struct Palette {
    explicit Palette(SceneBuilder& builder);

    int trim, stone, roof, iron, wood, leaves, blossom, dark_glass, lantern, bulb, dial;
    std::vector<int> walls, paints, rooms, shops;
};

inline constexpr float bay_width = 2.1F;
inline constexpr float house_depth = 9;

struct HouseStyle {
    enum class Top { gable, stepped, mansard };

    int bays = 3;
    int floors = 3;  ///< Above the ground floor.
    Top top = Top::gable;
    bool shop = false;
    bool shutters = false;
    int wall = 0;  ///< Materials.
    int paint = 0;

    float width() const { return static_cast<float>(bays) * bay_width + 0.6F; }
};

/// The middle of its front is at the origin.
Part townhouse(SceneBuilder& builder, const Palette& palette, const HouseStyle& style);
Part clock_tower(SceneBuilder& builder, const Palette& palette);

Part lamp_post(const Palette& palette);
Part tree(SceneBuilder& builder, const Palette& palette);
Part cafe_table(const Palette& palette);
/// Bulbs on a wire that sags between x = -span / 2 and span / 2.
Part festoon(const Palette& palette, float span);

}  // namespace lamplight::scenes
