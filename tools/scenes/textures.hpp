#pragma once

#include "scene_builder.hpp"

// The demo's painted images.
namespace lamplight::scenes {

/// Rows of wet setts. The textures repeat; one tile is `cobble_tile` metres wide.
Material cobblestones(SceneBuilder& builder);
inline constexpr float cobble_tile = 3.4F;

/// A room at night as seen through its window: lamplight between curtains.
Texture curtained_room(SceneBuilder& builder, const Color& curtain, float drawn);

/// Shelves of goods under a bright ceiling.
Texture shop_interior(SceneBuilder& builder);

}  // namespace lamplight::scenes
