#pragma once

#include <span>

#include "import/model.hpp"

// What the readers of vertices and faces have in common.
namespace lamplight {

/// Map coordinates lose centimetres as floats, so such a model is stored about a nearby origin and moved back
/// by its node. Returns that origin, which is zero for an ordinary model.
dvec3 local_origin(std::span<const dvec3> positions);

/// A model with only the node that moves its objects back to `origin`.
Model model_at(const dvec3& origin);

/// Brings vertex colours to linear values. `full` is the value of white; floats that exceed 1 count up to
/// 255. Scanners and modellers write display (sRGB) values.
void decode_vertex_colors(std::span<vec4> colors, double full);

/// The vertices that the triangles use, to which they are renumbered. Many small primitives may share one
/// large array, and must not each take a copy of it.
std::vector<std::uint32_t> gather_vertices(std::vector<glm::uvec3>& triangles, std::size_t vertex_count);

/// These vertices of `source`, and no triangles.
Primitive select_vertices(const Primitive& source, std::span<const std::uint32_t> vertices);

/// From the bottom-left origin of these formats to ours. NaN becomes zero.
vec2 flip_uv(double u, double v);

/// "cause; mend" for a polygon that `triangulate` refuses.
std::string too_many_corners();

}  // namespace lamplight
