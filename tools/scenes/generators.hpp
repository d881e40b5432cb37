#pragma once

#include "scene_builder.hpp"

// Each builds a whole scene, with a camera and with emissive meshes as its only lights.
namespace lamplight::scenes {

// The three cases of Schaufler et al. (2000), section 7.2.
void build_block(SceneBuilder& builder);
void build_gallery(SceneBuilder& builder);
void build_residential(SceneBuilder& builder);

/// Area, houses and lamps grow in proportion to `scale`; 1 gives 500 lamps.
void build_town(SceneBuilder& builder, double scale);
/// The town's lamps with nothing between them.
void build_field(SceneBuilder& builder, double scale);

/// The demo.
void build_street(SceneBuilder& builder);

}  // namespace lamplight::scenes
