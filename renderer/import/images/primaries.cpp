#include "import/images/primaries.hpp"

#include <algorithm>
#include <cmath>

namespace lamplight {
namespace {

dvec3 chromaticity(const Primaries& primaries, std::size_t index) {
    const double x = primaries[2 * index];
    const double y = primaries[2 * index + 1];
    return {x, y, 1 - x - y};
}

glm::dmat3 diagonal(const dvec3& v) {
    return {v.x, 0, 0, 0, v.y, 0, 0, 0, v.z};
}

/// To cone responses, relative to those of the white.
glm::dmat3 to_adapted_cones(const Primaries& primaries) {
    const glm::dmat3 bradford{0.8951, -0.7502, 0.0389, 0.2664, 1.7135, -0.0685, -0.1614, 0.0367, 1.0296};
    const glm::dmat3 axes{chromaticity(primaries, 0), chromaticity(primaries, 1), chromaticity(primaries, 2)};
    const dvec3 white = chromaticity(primaries, 3);
    return diagonal(1.0 / (bradford * white)) * bradford * axes * diagonal(glm::inverse(axes) * white);
}

}  // namespace

glm::mat3 to_rec709(const Primaries& primaries) {
    const auto close = [](float a, float b) { return std::abs(a - b) < 1e-3F; };
    if (std::ranges::equal(primaries, rec709_primaries, close)) return glm::mat3{1};
    const glm::dmat3 matrix = glm::inverse(to_adapted_cones(rec709_primaries)) * to_adapted_cones(primaries);
    const double volume = std::abs(glm::determinant(matrix));
    return volume > 1e-3 && volume < 1e3 ? glm::mat3{matrix} : glm::mat3{1};
}

}  // namespace lamplight
