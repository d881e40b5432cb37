#include "scene/photometry.hpp"

#include <algorithm>
#include <cmath>

namespace lamplight {
namespace {

/// The interval of `angles` that holds `angle`, and how far into it that lies.
std::pair<std::size_t, float> locate(const std::vector<float>& angles, float angle) {
    const auto next = std::upper_bound(angles.begin() + 1, angles.end() - 1, angle);
    const float width = next[0] - next[-1];
    return {next - angles.begin() - 1, width > 0 ? std::clamp((angle - next[-1]) / width, 0.0F, 1.0F) : 0};
}

}  // namespace

void Photometry::normalize() {
    peak = std::ranges::max(values);
    first_lit = vertical.back();
    last_lit = vertical.front();
    for (std::size_t i = 0; i < values.size(); ++i) {
        if (!(values[i] > 0)) continue;
        values[i] /= peak;
        const std::size_t row = i % vertical.size();
        first_lit = std::min(first_lit, vertical[row > 0 ? row - 1 : 0]);
        last_lit = std::max(last_lit, vertical[std::min(row + 1, vertical.size() - 1)]);
    }
}

float Photometry::at(const vec3& direction) const {
    const float gamma = glm::degrees(std::atan2(std::hypot(direction.x, direction.y), direction.z));
    if (!(gamma >= first_lit && gamma <= last_lit)) return 0;
    const float turn = glm::degrees(std::atan2(direction.y, direction.x));
    const auto [row, down] = locate(vertical, gamma);
    const auto [plane, across] = locate(planes, turn < 0 ? turn + 360 : turn);
    const float* near = &values[plane * vertical.size() + row];
    const float* far = near + vertical.size();
    return glm::mix(glm::mix(near[0], near[1], down), glm::mix(far[0], far[1], down), across);
}

}  // namespace lamplight
