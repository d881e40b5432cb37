#pragma once

#include <cstdint>
#include <vector>

#include <lamplight/visibility/box.hpp>

#include "scene/scene.hpp"

/// Morph targets and linear blend skinning, as glTF defines them.
namespace lamplight {

struct Rigging {
    /// Each is empty or has one displacement a vertex.
    struct Target {
        std::vector<vec3> positions;
        std::vector<vec3> normals;
        std::vector<vec3> tangents;
        Box reach{vec3{0}, vec3{0}};  ///< Of `positions`.
    };
    struct Influence {
        std::uint32_t joint = 0;
        float weight = 0;
    };

    std::vector<Target> targets;
    /// The same number for each vertex in turn. Their weights are not negative and add up to 1.
    std::vector<Influence> influences;
    Box bounds;                     ///< Of the vertices at rest.
    std::vector<Box> joint_bounds;  ///< Of those that each joint moves.
};

/// The state of a `Deformer` at one moment.
struct Deformation {
    std::vector<dmat4> joints;
    std::vector<float> weights;
};

/// The result has no rigging.
Primitive deform(const Primitive& primitive, const Deformation& deformation);

/// Holds every vertex of that, and looks at none.
Box deformed_bounds(const Rigging& rigging, const Deformation& deformation);

}  // namespace lamplight
