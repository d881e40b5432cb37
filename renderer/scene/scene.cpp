#include "scene/scene.hpp"

#include <cmath>

namespace lamplight {

float Light::beam(const vec3& way) const {
    if (!profile) return 1;
    const vec3 local{glm::dot(way, tangent), glm::dot(way, glm::cross(tangent, direction)),
                     glm::dot(way, direction)};
    // A panel looks smaller from the side, and must be brighter there for the same candela.
    constexpr float least_cosine = 0.005F;
    return profile->at(local) / (is_panel(type) ? std::max(std::abs(local.z), least_cosine) : 1);
}

}  // namespace lamplight
