#pragma once

#include <span>
#include <vector>

#include "core/math.hpp"

namespace lamplight {

/// Picks a triangle of a large emitter by its power, its distance and roughly how it faces a point, so that
/// a long strip is sampled where it is near. Every triangle keeps some chance.
class TriangleTree {
public:
    struct Triangle {
        std::array<vec3, 3> corners;
        float brightness;
    };

    TriangleTree() = default;
    TriangleTree(std::span<const Triangle> triangles, bool two_sided);

    /// The triangle's index and its chance. Leaves `u` uniform.
    std::pair<std::uint32_t, float> pick(const vec3& from, vec2& u) const;
    float chance(const vec3& from, std::uint32_t index) const;

private:
    struct Node {
        vec3 center;
        float radius_squared;
        vec3 normal;  ///< The mean, which is short where the triangles face many ways.
        float power;
        float spread;
        std::uint32_t children;  ///< The first of two; 0 for a leaf.
        std::uint32_t last;      ///< The end of its range of `order_`.

        float importance(const vec3& from) const;
    };

    void build(std::span<const Triangle> triangles, bool two_sided, std::uint32_t node, std::uint32_t first);
    float first_chance(const Node& parent, const vec3& from) const;

    std::vector<Node> nodes_;
    std::vector<std::uint32_t> order_;
    std::vector<std::uint32_t> place_;  ///< The inverse of `order_`.
};

}  // namespace lamplight
