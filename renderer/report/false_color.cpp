#include "report/false_color.hpp"

#include <array>

#include <fmt/core.h>

#include "output/lux_scale.hpp"
#include "report/chart.hpp"

namespace lamplight {
namespace {

constexpr std::size_t pixels_per_extreme = 200;

}  // namespace

FalseColorMap false_color(const Film& film, float PixelLayers::*count) {
    std::vector<float> values(film.window.area());
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = film.layers[i].*count / film.divisor(i);

    std::vector<float> ranked = values;
    const auto high = ranked.end() - 1 - static_cast<std::ptrdiff_t>(ranked.size() / pixels_per_extreme);
    std::nth_element(ranked.begin(), high, ranked.end());
    FalseColorMap map{{film.window.size(), {}}, round_up_for_axis(*high)};
    for (const float value : values) {
        const glm::ivec3 color = heat_color(value / map.limit);
        for (int i = 0; i < 3; ++i) map.image.values.push_back(static_cast<std::uint8_t>(color[i]));
    }
    return map;
}

std::string heat_css(double position) {
    const glm::ivec3 color = heat_color(position);
    return fmt::format("#{:02x}{:02x}{:02x}", color.r, color.g, color.b);
}

std::string false_color_gradient() {
    std::string css = "linear-gradient(to right";
    for (int stop = 0; stop <= 4; ++stop) css += "," + heat_css(stop / 4.0);
    return css + ')';
}

}  // namespace lamplight
