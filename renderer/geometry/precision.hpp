/// Floats are fine only near their origin and on triangles of a sensible size. These keep both so near the
/// camera.
#pragma once

#include <optional>
#include <span>

#include "scene/scene.hpp"

namespace lamplight {

using DoubleBox = BasicBox<3, double>;

DoubleBox transformed(const Box& box, const dmat4& transform);

/// `preferred`, unless it leaves the parts that are nearest the camera too few digits.
dvec3 choose_origin(const dvec3& preferred, std::span<const DoubleBox> parts, const dvec3& camera);

struct RefinedPrimitive {
    Primitive primitive;
    dvec3 anchor;  ///< What its positions are relative to, in the space of the original's.
};

/// A quick test that spares most parts the next.
bool may_need_refining(const DoubleBox& part, const dvec3& camera);

/// The same surface without cracks, in triangles that shrink towards the camera. Nothing if none is too
/// large.
std::optional<RefinedPrimitive> refine_towards(const Primitive& primitive, const dmat4& to_world,
                                               const dvec3& camera);

}  // namespace lamplight
