#include "lights/triangle_tree.hpp"

#include <numeric>

#include "sampling/sobol.hpp"

namespace lamplight {
namespace {

constexpr float least_facing = 0.01F;

}  // namespace

TriangleTree::TriangleTree(std::span<const Triangle> triangles, bool two_sided)
    : order_(triangles.size()), place_(triangles.size()) {
    std::iota(order_.begin(), order_.end(), 0);
    nodes_.push_back({.last = static_cast<std::uint32_t>(triangles.size())});
    build(triangles, two_sided, 0, 0);
    for (std::uint32_t i = 0; i < order_.size(); ++i) place_[order_[i]] = i;
}

void TriangleTree::build(std::span<const Triangle> triangles, bool two_sided, std::uint32_t node,
                         std::uint32_t first) {
    const std::uint32_t last = nodes_[node].last;
    const std::span indices = std::span{order_}.subspan(first, last - first);
    Box bounds;
    vec3 normal{0};
    float power = 0;
    for (const std::uint32_t i : indices) {
        const auto& [c, brightness] = triangles[i];
        for (const vec3& corner : c) bounds.extend(corner);
        const vec3 area_normal = brightness * glm::cross(c[1] - c[0], c[2] - c[0]);
        normal += area_normal;
        power += glm::length(area_normal);
    }
    normal = two_sided || !(power > 0) ? vec3{0} : normal / power;
    const vec3 size = bounds.size();
    const auto children = static_cast<std::uint32_t>(indices.size() > 1 ? nodes_.size() : 0);
    nodes_[node] = {bounds.center(),
                    glm::dot(size, size) / 4,
                    normal,
                    power,
                    safe_sqrt(1 - glm::dot(normal, normal)) / 2,
                    children,
                    last};
    if (children == 0) return;

    const int axis = size.x == max_component(size) ? 0 : (size.y >= size.z ? 1 : 2);
    std::ranges::stable_sort(indices, {}, [&](std::uint32_t i) {
        return triangles[i].corners[0][axis] + triangles[i].corners[1][axis] + triangles[i].corners[2][axis];
    });
    const std::uint32_t middle = (first + last) / 2;
    nodes_.push_back({.last = middle});
    nodes_.push_back({.last = last});
    build(triangles, two_sided, children, first);
    build(triangles, two_sided, children + 1, middle);
}

inline float TriangleTree::Node::importance(const vec3& from) const {
    const vec3 step = from - center;
    const float inverse_squared = 1 / (glm::dot(step, step) + radius_squared / 2);
    const float facing = glm::dot(normal, step) * std::sqrt(inverse_squared) + spread;
    return power * inverse_squared * std::max(facing, least_facing);
}

inline float TriangleTree::first_chance(const Node& parent, const vec3& from) const {
    const float first = nodes_[parent.children].importance(from);
    const float chance = first / (first + nodes_[parent.children + 1].importance(from));
    return std::isfinite(chance) ? std::clamp(chance, 1e-3F, 1 - 1e-3F) : 0.5F;
}

std::pair<std::uint32_t, float> TriangleTree::pick(const vec3& from, vec2& u) const {
    float chance = 1;
    const Node* node = nodes_.data();
    while (node->children != 0) {
        const float first = first_chance(*node, from);
        const bool second = !decide(u.x, first);
        std::swap(u.x, u.y);
        chance *= second ? 1 - first : first;
        node = &nodes_[node->children + static_cast<unsigned>(second)];
    }
    return {order_[node->last - 1], chance};
}

float TriangleTree::chance(const vec3& from, std::uint32_t index) const {
    float chance = 1;
    for (const Node* node = nodes_.data(); node->children != 0;) {
        const float first = first_chance(*node, from);
        const bool second = place_[index] >= nodes_[node->children].last;
        chance *= second ? 1 - first : first;
        node = &nodes_[node->children + static_cast<unsigned>(second)];
    }
    return chance;
}

}  // namespace lamplight
