#pragma once

#include "scene/scene.hpp"

namespace lamplight {

/// A closed box, with the whole texture upright on each side. A flat one is a single face that looks along
/// +X, +Y or +Z; one without area has no triangles.
Primitive make_box(const Box& box);

/// A closed unit sphere of `rings` bands of latitude, with smooth normals and equirectangular UVs.
Primitive make_sphere(int rings);

// Both are 1 across, about the origin, and face +Z.
Primitive make_unit_rect();
/// It has the area of the true disk.
Primitive make_unit_disk();

}  // namespace lamplight
