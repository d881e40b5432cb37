#pragma once

#include "stage.hpp"

// The demo's painted images.
namespace lamplight::scenes {

/// Rows of wet setts. The textures repeat; one tile is `cobble_tile` metres wide.
Material cobblestones(Stage& stage);
inline constexpr float cobble_tile = 3.4F;

/// A room at night as seen through its window: lamplight between curtains.
Texture curtained_room(Stage& stage, const Color& curtain, float drawn);

/// Shelves of goods under a bright ceiling.
Texture shop_interior(Stage& stage);

}  // namespace lamplight::scenes
