#pragma once

#include "stage.hpp"

// Each builds a whole scene, with a camera and with emissive meshes as its only lights.
namespace lamplight::scenes {

// The three cases of Schaufler et al. (2000), section 7.2.
void build_block(Stage& stage);
void build_gallery(Stage& stage);
void build_residential(Stage& stage);

/// Area, houses and lamps grow in proportion to `scale`; 1 gives 500 lamps.
void build_town(Stage& stage, double scale);
/// The town's lamps with nothing between them.
void build_field(Stage& stage, double scale);

/// The demo.
void build_street(Stage& stage);

}  // namespace lamplight::scenes
