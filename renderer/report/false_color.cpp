#include "report/false_color.hpp"

#include <array>

#include <fmt/core.h>

#include "report/chart.hpp"

namespace lamplight {
namespace {

/// Night blue to lamp yellow. Lightness rises all the way, so the order survives colour blindness.
constexpr std::array<glm::ivec3, 5> stops{
    {{6, 6, 24}, {78, 26, 116}, {184, 58, 92}, {246, 140, 32}, {252, 250, 176}}};
constexpr std::size_t pixels_per_extreme = 200;

vec3 color_at(double position) {
    const double scaled = std::clamp(position, 0.0, 1.0) * (stops.size() - 1);
    const std::size_t index = std::min(static_cast<std::size_t>(scaled), stops.size() - 2);
    return glm::mix(vec3{stops[index]}, vec3{stops[index + 1]}, scaled - static_cast<double>(index));
}

}  // namespace

FalseColorMap false_color(const Film& film, float PixelLayers::*count) {
    std::vector<float> values(film.window.area());
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = film.layers[i].*count / film.divisor(i);

    std::vector<float> ranked = values;
    const auto high = ranked.end() - 1 - static_cast<std::ptrdiff_t>(ranked.size() / pixels_per_extreme);
    std::nth_element(ranked.begin(), high, ranked.end());
    FalseColorMap map{{film.window.size(), {}}, round_up_for_axis(*high)};
    for (const float value : values) {
        const vec3 color = color_at(value / map.limit);
        for (int i = 0; i < 3; ++i)
            map.image.values.push_back(static_cast<std::uint8_t>(std::lround(color[i])));
    }
    return map;
}

std::string false_color_gradient() {
    std::string css = "linear-gradient(to right";
    for (const glm::ivec3& stop : stops) css += fmt::format(",#{:02x}{:02x}{:02x}", stop.r, stop.g, stop.b);
    return css + ')';
}

}  // namespace lamplight
