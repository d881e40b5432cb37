#include "lights/portals.hpp"

#include "sampling/sobol.hpp"

namespace lamplight {
namespace {

/// About its solid angle, times its importance.
float weight_of(const Portal& portal, const vec3& from) {
    const vec3 step = portal.center - from;
    const float squared = glm::dot(step, step) + portal.area() / pi;
    return portal.importance * portal.area() * std::max(glm::dot(step, portal.outward), 0.0F) /
           (squared * std::sqrt(squared));
}

}  // namespace

vec3 Portals::sample(const vec3& from, vec2 u) const {
    std::array<float, most + 1> rest{};
    for (std::size_t i = portals_.size(); i-- > 0;) rest[i] = rest[i + 1] + weight_of(portals_[i], from);
    for (std::size_t i = 0; rest[i] > 0; ++i) {
        if (!decide(u.x, 1 - rest[i + 1] / rest[i])) continue;
        const Portal& portal = portals_[i];
        const vec2 across = (2.0F * u - 1.0F) * portal.half_size;
        return glm::normalize(portal.center + across.x * portal.right + across.y * portal.up - from);
    }
    return vec3{0};
}

float Portals::pdf(const vec3& from, const vec3& direction) const {
    float total = 0;
    float density = 0;
    for (const Portal& portal : portals_) {
        const float weight = weight_of(portal, from);
        const float cosine = glm::dot(direction, portal.outward);
        total += weight;
        if (!(weight > 0 && cosine > 0)) continue;
        const float distance = glm::dot(portal.center - from, portal.outward) / cosine;
        const vec3 across = from + distance * direction - portal.center;
        if (std::abs(glm::dot(across, portal.right)) <= portal.half_size.x &&
            std::abs(glm::dot(across, portal.up)) <= portal.half_size.y)
            density += weight * square(distance) / (portal.area() * cosine);
    }
    return total > 0 ? density / total : 0;
}

}  // namespace lamplight
