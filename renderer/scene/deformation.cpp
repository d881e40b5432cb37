#include "scene/deformation.hpp"

#include <algorithm>
#include <span>

namespace lamplight {
namespace {

template <typename T>
void displace(std::vector<T>& values, std::span<const vec3> displacements, float weight) {
    for (std::size_t i = 0; i < std::min(values.size(), displacements.size()); ++i) {
        for (int axis = 0; axis < 3; ++axis) values[i][axis] += weight * displacements[i][axis];
    }
}

vec3 unit_or_none(const dvec3& v) {
    const double length = glm::length(v);
    return length > 0 ? v / length : dvec3{0};
}

void skin(Primitive& primitive, const Rigging& rigging, std::span<const dmat4> joints) {
    const std::size_t count = rigging.influences.size() / primitive.positions.size();
    for (std::size_t i = 0; i < primitive.positions.size(); ++i) {
        dmat4 blend{0};
        for (const auto& [joint, weight] : std::span{rigging.influences}.subspan(i * count, count)) {
            if (weight > 0) blend += double{weight} * joints[joint];
        }
        primitive.positions[i] = blend * dvec4{primitive.positions[i], 1};
        const glm::dmat3 linear{blend};
        if (!primitive.normals.empty())
            primitive.normals[i] = unit_or_none(cofactors(linear) * dvec3{primitive.normals[i]});
        if (!primitive.tangents.empty())
            primitive.tangents[i] = {unit_or_none(linear * dvec3{primitive.tangents[i]}),
                                     primitive.tangents[i].w};
    }
}

}  // namespace

Primitive deform(const Primitive& primitive, const Deformation& deformation) {
    Primitive result = primitive;
    result.rigging.reset();
    if (!primitive.rigging) return result;
    const Rigging& rigging = *primitive.rigging;
    for (std::size_t i = 0; i < std::min(rigging.targets.size(), deformation.weights.size()); ++i) {
        if (deformation.weights[i] == 0) continue;
        displace(result.positions, rigging.targets[i].positions, deformation.weights[i]);
        displace(result.normals, rigging.targets[i].normals, deformation.weights[i]);
        displace(result.tangents, rigging.targets[i].tangents, deformation.weights[i]);
    }
    for (vec3& normal : result.normals) normal = unit_or_none(normal);
    if (!deformation.joints.empty() && !rigging.influences.empty()) skin(result, rigging, deformation.joints);
    return result;
}

Box deformed_bounds(const Rigging& rigging, const Deformation& deformation) {
    Box reach{vec3{0}, vec3{0}};
    for (std::size_t i = 0; i < std::min(rigging.targets.size(), deformation.weights.size()); ++i) {
        const vec3 a = deformation.weights[i] * rigging.targets[i].reach.min;
        const vec3 b = deformation.weights[i] * rigging.targets[i].reach.max;
        reach = {reach.min + glm::min(a, b), reach.max + glm::max(a, b)};
    }
    Box bounds;
    const auto add = [&](const Box& rest, const dmat4& transform) {
        const Box morphed{rest.min + reach.min, rest.max + reach.max};
        for (int i = 0; i < 8 && !rest.empty(); ++i)
            bounds.extend(vec3{transform * dvec4{morphed.corner(i), 1}});
    };
    if (deformation.joints.empty() || rigging.influences.empty()) {
        add(rigging.bounds, dmat4{1});
    } else {
        // A skinned vertex is a mean of the places that its joints alone would give it.
        for (std::size_t i = 0; i < rigging.joint_bounds.size(); ++i)
            add(rigging.joint_bounds[i], deformation.joints[i]);
    }
    constexpr float rounding = 1e-5F;
    return bounds.grown(rounding * max_component(glm::max(-bounds.min, bounds.max)));
}

}  // namespace lamplight
