#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "lamplight/visibility/occlusion.hpp"
#include "lights/light_bounds.hpp"

namespace lamplight {

/// Some of the lights, in groups of eight by index.
using LightList = visibility::CellLists::List;

/// Those of a group that are on any of `lists`.
inline unsigned listed_members(std::span<const LightList> lists, std::uint32_t group) {
    unsigned members = 0;
    for (const LightList list : lists) {
        const auto entry = std::ranges::lower_bound(list, group, {}, &LightList::value_type::group);
        if (entry != list.end() && entry->group() == group) members |= entry->members();
    }
    return members;
}

struct LightPick {
    std::uint32_t light = 0;
    float chance = 0;  ///< 0 if no light was picked.
};

/// A light BVH with orientation cones, built by the surface-area-orientation heuristic, as in pbrt-v4.
class LightTree {
public:
    /// The lights that are on any of these lists. No list at all stands for every light.
    using Mask = std::span<const LightList>;

    enum class Order {
        free,
        kept,  ///< Each node holds a range of indices, so that a `LightList` can mask the tree.
    };

    /// How many of a node's lights go to its first child when the order is kept: whole groups, if it can.
    static std::size_t ordered_split(std::size_t count) {
        return count > 8 ? (count + 15) / 16 * 8 : count / 2;
    }

    LightTree() = default;
    LightTree(std::span<const LightSummary> lights, Order order);

    /// With a `mask`, whose tree must have kept its order, only the lights on it are picked.
    /// It starts at the node `cluster`, which by default holds all.
    LightPick pick(const vec3& point, const vec3& normal, float u, Mask mask = {},
                   std::uint32_t cluster = 0) const;
    float chance(const vec3& point, const vec3& normal, std::uint32_t light) const;

    /// The lights of a mask as they are seen from a patch: the near ones by group, and the far ones in
    /// clusters.
    struct Cut {
        struct Cluster {
            std::uint32_t node;
            float importance;  ///< Positive, in the units of `LightGroup::importance`.
        };
        std::vector<LightList::value_type> groups;  ///< In rising order.
        std::vector<Cluster> clusters;
    };
    /// No cluster's radius is over `angle` times its distance. The tree must have kept its order.
    void cut(const Patch& patch, float angle, Mask mask, Cut& result) const;

private:
    struct Node {
        vec3 center;
        float radius_squared;
        vec3 axis;
        float intensity;
        float cos_spread;
        float sin_spread;
        float cos_falloff;
        float reach_squared;
        std::uint32_t first;  ///< Range of `order_`.
        std::uint32_t last;
        std::uint32_t children;  ///< The first of two; 0 for a leaf.
        bool two_sided;

        float importance(const vec3& point, const vec3& normal) const;
    };

    void build(std::span<const LightSummary> lights, Order order, std::uint32_t node, int depth);
    /// The chance of going to the first child; negative if neither can light the point.
    float first_chance(const Node& parent, const vec3& point, const vec3& normal, Mask mask) const;

    std::vector<Node> nodes_;
    std::vector<std::uint32_t> order_;
    std::vector<std::uint32_t> place_;  ///< The inverse of `order_`.
};

}  // namespace lamplight
