#include "lights/light_tree.hpp"

#include <array>
#include <numeric>

#include "sampling/sobol.hpp"

namespace lamplight {
namespace {

constexpr int bucket_count = 12;
/// Deeper than this, nodes are halved, which bounds the depth whatever the lights are.
constexpr int greatest_heuristic_depth = 48;

/// Inside a node, the distance to its centre says little. Its square counts as at least this much of
/// that of the radius.
constexpr float nearest_share = 0.25F;

/// Of a child that can light the point. However strong its sibling is, that one may be hidden.
constexpr float least_chance = 1.0F / 512;

/// An angle from 0 to pi.
struct Angle {
    float cos;
    float sin;

    static Angle of_cosine(float cosine) { return {cosine, safe_sqrt(1 - square(cosine))}; }
    /// Never below zero.
    Angle minus(const Angle& other) const {
        if (cos > other.cos) return {1, 0};
        return {cos * other.cos + sin * other.sin, sin * other.cos - cos * other.sin};
    }
};

float split_cost(const LightBounds& bounds) {
    if (bounds.intensity == 0) return 0;
    const float spread = std::acos(std::min(bounds.normals.cosine, 1.0F));
    const float reach = std::min(spread + std::acos(bounds.cos_falloff), pi);
    const float orientation =
        2 * pi * (1 - std::cos(spread)) +
        pi / 2 * (2 * (reach - spread) * std::sin(spread) - std::cos(spread - 2 * reach) + std::cos(spread));
    const vec3 size = bounds.box.size();
    // The last term keeps a row of point lights, which has no area, from costing nothing.
    return bounds.intensity * orientation *
           (size.x * size.y + size.y * size.z + size.z * size.x + 0.01F * glm::dot(size, size));
}

/// Reorders `indices`, and returns how many go to the first child; 0 if no split was found.
std::size_t partition_by_cost(std::span<const LightSummary> lights, std::span<std::uint32_t> indices) {
    Box centers;
    for (const std::uint32_t i : indices) centers.extend(lights[i].bounds.box.center());
    const auto bucket_of = [&](std::uint32_t i, int axis) {
        const float along = (lights[i].bounds.box.center()[axis] - centers.min[axis]) / centers.size()[axis];
        return std::min(static_cast<int>(along * bucket_count), bucket_count - 1);
    };
    float least = infinity;
    std::pair<int, int> best{-1, 0};
    for (int axis = 0; axis < 3; ++axis) {
        if (!(centers.size()[axis] > 0)) continue;
        std::array<LightBounds, bucket_count> below{};
        for (const std::uint32_t i : indices)
            below[bucket_of(i, axis)] = merge(below[bucket_of(i, axis)], lights[i].bounds);
        std::array<LightBounds, bucket_count> above = below;
        for (int i = 1; i < bucket_count; ++i) below[i] = merge(below[i - 1], below[i]);
        for (int i = bucket_count - 1; i > 0; --i) {
            const float cost = (split_cost(below[i - 1]) + split_cost(above[i])) / centers.size()[axis];
            if (cost < least) std::tie(least, best) = std::pair{cost, std::pair{axis, i}};
            above[i - 1] = merge(above[i - 1], above[i]);
        }
    }
    if (best.first < 0) return 0;
    const auto is_below = [&](std::uint32_t i) { return bucket_of(i, best.first) < best.second; };
    return std::stable_partition(indices.begin(), indices.end(), is_below) - indices.begin();
}

bool holds_any(LightList list, std::uint32_t first, std::uint32_t last) {
    auto entry = std::ranges::lower_bound(list, first / 8, {}, &LightList::value_type::group);
    for (; entry != list.end() && 8 * entry->group() < last; ++entry) {
        const std::uint32_t base = 8 * entry->group();
        const unsigned members = entry->members() & ((1U << std::min(last - base, 8U)) - 1);
        if (members >> (std::max(first, base) - base) != 0) return true;
    }
    return false;
}

}  // namespace

LightTree::LightTree(std::span<const LightSummary> lights, Order order)
    : order_(lights.size()), place_(lights.size()) {
    if (lights.empty()) return;
    std::iota(order_.begin(), order_.end(), 0);
    nodes_.push_back({.first = 0, .last = static_cast<std::uint32_t>(lights.size())});
    build(lights, order, 0, 0);
    for (std::uint32_t i = 0; i < order_.size(); ++i) place_[order_[i]] = i;
}

void LightTree::build(std::span<const LightSummary> lights, Order order, std::uint32_t node, int depth) {
    const std::uint32_t first = nodes_[node].first;
    const std::uint32_t last = nodes_[node].last;
    const std::span indices = std::span{order_}.subspan(first, last - first);
    LightBounds bounds = lights[indices[0]].bounds;
    for (const std::uint32_t i : indices.subspan(1)) bounds = merge(bounds, lights[i].bounds);
    const float radius = glm::length(bounds.box.size()) / 2;
    const Angle spread = Angle::of_cosine(bounds.normals.cosine);
    const auto children = static_cast<std::uint32_t>(indices.size() > 1 ? nodes_.size() : 0);
    nodes_[node] = {bounds.box.center(),
                    square(radius),
                    bounds.normals.axis,
                    bounds.intensity,
                    spread.cos,
                    spread.sin,
                    bounds.cos_falloff,
                    square(radius + bounds.range),
                    first,
                    last,
                    children,
                    bounds.two_sided};
    if (children == 0) return;

    std::size_t count =
        order == Order::free && depth < greatest_heuristic_depth ? partition_by_cost(lights, indices) : 0;
    if (count == 0) count = ordered_split(indices.size());
    const auto middle = static_cast<std::uint32_t>(first + count);
    nodes_.push_back({.first = first, .last = middle});
    nodes_.push_back({.first = middle, .last = last});
    build(lights, order, children, depth + 1);
    build(lights, order, children + 1, depth + 1);
}

inline float LightTree::Node::importance(const vec3& point, const vec3& normal) const {
    const vec3 to_point = point - center;
    const float distance_squared = glm::dot(to_point, to_point);
    if (distance_squared <= radius_squared)
        return radius_squared > 0 ? intensity / std::max(distance_squared, radius_squared * nearest_share)
                                  : 0;
    if (distance_squared > reach_squared) return 0;

    const float inverse = 1 / std::sqrt(distance_squared);
    const float sine_squared = radius_squared * square(inverse);
    const Angle subtended{safe_sqrt(1 - sine_squared), std::sqrt(sine_squared)};
    const float cosine = glm::dot(axis, to_point) * inverse;
    const float leaving = Angle::of_cosine(two_sided ? std::abs(cosine) : cosine)
                              .minus({cos_spread, sin_spread})
                              .minus(subtended)
                              .cos;
    if (leaving < cos_falloff) return 0;
    const float arriving =
        normal == vec3{0} ? 1 : Angle::of_cosine(-glm::dot(normal, to_point) * inverse).minus(subtended).cos;
    return intensity * leaving * std::max(arriving, 0.0F) * square(inverse);
}

inline float LightTree::first_chance(const Node& parent, const vec3& point, const vec3& normal,
                                     Mask mask) const {
    const auto weigh = [&](const Node& node) {
        const auto names_one = [&](LightList list) { return holds_any(list, node.first, node.last); };
        return mask.empty() || std::ranges::any_of(mask, names_one) ? node.importance(point, normal) : 0;
    };
    const float first = weigh(nodes_[parent.children]);
    const float second = weigh(nodes_[parent.children + 1]);
    if (!(first > 0 && second > 0)) return first > 0 ? 1 : (second > 0 ? 0 : -1);
    const float chance = first / (first + second);
    return chance > least_chance ? std::min(chance, 1 - least_chance) : least_chance;
}

LightPick LightTree::pick(const vec3& point, const vec3& normal, float u, Mask mask,
                          std::uint32_t cluster) const {
    if (nodes_.empty()) return {};
    float chance = 1;
    const Node* node = &nodes_[cluster];
    while (node->children != 0) {
        const float first = first_chance(*node, point, normal, mask);
        if (first < 0) return {};
        const bool second = !decide(u, first);
        chance *= second ? 1 - first : first;
        node = &nodes_[node->children + static_cast<unsigned>(second)];
    }
    return {order_[node->first], chance};
}

float LightTree::chance(const vec3& point, const vec3& normal, std::uint32_t light) const {
    float chance = 1;
    for (const Node* node = nodes_.data(); node->children != 0;) {
        const float first = first_chance(*node, point, normal, {});
        if (first < 0) return 0;
        const bool second = place_[light] >= nodes_[node->children].last;
        chance *= second ? 1 - first : first;
        node = &nodes_[node->children + static_cast<unsigned>(second)];
    }
    return chance;
}

void LightTree::cut(const Patch& patch, float angle, Mask mask, Cut& result) const {
    // A cluster that cannot light the patch's centre may yet light its rim.
    constexpr float least_facing = 0.02F;
    result.groups.clear();
    result.clusters.clear();
    std::array<std::uint32_t, 64> pending{0};
    for (std::size_t count = 1; count > 0;) {
        const std::uint32_t index = pending[--count];
        const Node& node = nodes_[index];
        const float squared = glm::dot(node.center - patch.center, node.center - patch.center);
        if (node.last - node.first <= 8) {
            if (const unsigned members = listed_members(mask, node.first / 8); members != 0)
                result.groups.push_back({node.first / 8 << 8 | members});
        } else if (node.radius_squared > square(angle) * squared) {
            pending[count++] = node.children + 1;
            pending[count++] = node.children;
        } else if (std::ranges::any_of(
                       mask, [&](LightList list) { return holds_any(list, node.first, node.last); })) {
            const float floor = least_facing * node.intensity / (squared + node.radius_squared + 1e-18F);
            result.clusters.push_back(
                {index, std::clamp(node.importance(patch.center, patch.normal) + floor, 1e-30F, 1e30F)});
        }
    }
}

}  // namespace lamplight
