#pragma once

#include <map>
#include <span>

#include "scene/scene.hpp"

namespace lamplight::scenes {

/// Turns by `degrees` about Y, then moves to `position`.
dmat4 at(const dvec3& position, double degrees = 0);

/// A mesh put together from closed solids and flat panes. Materials are indices into the scene's.
class Part {
public:
    /// A flat box is a pane that looks along +X, +Y or +Z.
    void box(const vec3& min, const vec3& max, int material);
    /// A counter-clockwise outline in the XY plane, drawn out from `back` to `front`.
    void prism(const std::vector<vec2>& outline, float back, float front, int material);
    /// A summary of (radius, height) pairs, from the bottom up, turned about the vertical through `foot`.
    void lathe(const vec3& foot, const std::vector<vec2>& summary, int sides, int material);
    void ball(const vec3& center, const vec3& radii, int rings, int material);
    void rod(const vec3& from, const vec3& to, float radius, int material);

    void add(const Primitive& shape, int material, const dmat4& transform = dmat4{1});
    void add(const Part& part, const dmat4& transform);

    Mesh mesh() const;

private:
    std::map<int, Primitive> primitives_;
};

}  // namespace lamplight::scenes
