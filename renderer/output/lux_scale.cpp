#include "output/lux_scale.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/format.h>

namespace lamplight {
namespace {

constexpr ivec2 glyph_size{3, 5};

/// An octal digit for each row, from the top.
bool is_inked(char letter, ivec2 dot) {
    constexpr std::string_view letters = "0123456789.klux";
    constexpr std::array<unsigned, letters.size()> glyphs{075557, 026227, 071747, 071717, 055711,
                                                          074717, 074757, 071122, 075757, 075717,
                                                          000002, 045655, 062227, 005557, 000525};
    const std::size_t index = letters.find(letter);
    return index != std::string_view::npos && (glyphs[index] >> (14 - 3 * dot.y - dot.x) & 1) != 0;
}

class Canvas {
public:
    Canvas(DisplayImage& image, const PixelWindow& window, int dot)
        : image_{image}, window_{window}, dot_{dot} {}

    /// In dots.
    void fill(ivec2 corner, ivec2 size, const glm::ivec3& color) {
        const PixelWindow area{glm::max(corner * dot_, window_.min),
                               glm::min((corner + size) * dot_, window_.max)};
        if (area.min.x >= area.max.x || area.min.y >= area.max.y) return;
        area.for_each([&](ivec2 pixel) {
            for (int i = 0; i < 3; ++i)
                image_.values[3 * window_.index(pixel) + i] = static_cast<std::uint8_t>(color[i]);
        });
    }

    void write(ivec2 corner, std::string_view text) {
        for (const char letter : text) {
            PixelWindow{ivec2{0}, glyph_size}.for_each([&](ivec2 dot) {
                if (is_inked(letter, dot)) fill(corner + dot, ivec2{1}, glm::ivec3{255});
            });
            corner.x += glyph_size.x + 1;
        }
    }

private:
    DisplayImage& image_;
    PixelWindow window_;
    int dot_;
};

void draw_legend(DisplayImage& image, const PixelWindow& window, ivec2 size, const LuxScale& scale) {
    constexpr int height = 14;
    constexpr int left = 24;
    constexpr int right = 10;
    const int dot = std::max(std::min(size.x / 320, size.y / 180), 1);
    const ivec2 dots = (size + dot - 1) / dot;
    const int length = dots.x - left - right;
    // A thumbnail has no room for it.
    if (length < height || dots.y < 3 * height) return;

    Canvas canvas{image, window, dot};
    const int top = dots.y - height;
    canvas.fill({0, top}, {dots.x, height}, glm::ivec3{0});
    canvas.write({2, top + 1}, "lux");
    for (int x = 0; x <= length; ++x)
        canvas.fill({left + x, top + 1}, {1, 4}, heat_color(static_cast<double>(x) / length));
    int free = 0;
    for (const double lux : scale.ticks()) {
        const std::string text = LuxScale::label(lux);
        const int x = left + static_cast<int>(std::lround(scale.position(lux) * length));
        const int half = static_cast<int>(text.size()) * (glyph_size.x + 1) / 2;
        if (x - half < free) continue;
        canvas.fill({x, top + 5}, {1, 2}, glm::ivec3{255});
        canvas.write({x - half + 1, top + 8}, text);
        free = x + half + 2;
    }
}

}  // namespace

glm::ivec3 heat_color(double position) {
    constexpr std::array<dvec3, 5> stops{
        {{6, 6, 24}, {78, 26, 116}, {184, 58, 92}, {246, 140, 32}, {252, 250, 176}}};
    const double scaled = std::clamp(position, 0.0, 1.0) * (stops.size() - 1);
    const std::size_t index = std::min(static_cast<std::size_t>(scaled), stops.size() - 2);
    return glm::round(glm::mix(stops[index], stops[index + 1], scaled - static_cast<double>(index)));
}

LuxScale LuxScale::holding(double lux) {
    const double decade = std::pow(10, std::floor(std::log10(std::max(lux, 1e-3))));
    return {decade * (lux <= decade ? 1 : lux <= 3 * decade ? 3 : 10)};
}

double LuxScale::position(double lux) const {
    return lux > 0 ? std::clamp(1 + std::log10(lux / top) / decades, 0.0, 1.0) : 0;
}

std::vector<double> LuxScale::ticks() const {
    std::vector<double> ticks;
    const auto highest = static_cast<int>(std::ceil(std::log10(top)));
    for (int power = highest - decades - 1; power <= highest; ++power) {
        for (const double factor : {1, 3}) {
            const double lux = factor * std::pow(10, power);
            if (lux <= 1.001 * top && lux >= 0.999 * top / std::pow(10, decades)) ticks.push_back(lux);
        }
    }
    return ticks;
}

std::string LuxScale::label(double lux) {
    if (lux >= 1e4) return fmt::format("{:.0f}k", lux / 1000);
    return fmt::format("{:.{}f}", lux, std::max(0, -static_cast<int>(std::floor(std::log10(1.001 * lux)))));
}

DisplayImage draw_illuminance(const LinearImage& image, ivec2 size, const LuxScale& scale) {
    const std::size_t channel = std::ranges::find(image.channels, "illuminance.Y") - image.channels.begin();
    DisplayImage result{image.window.size(), {}};
    for (std::size_t i = channel; i < image.values.size(); i += image.channels.size()) {
        const glm::ivec3 color = heat_color(scale.position(image.values[i]));
        for (int c = 0; c < 3; ++c) result.values.push_back(static_cast<std::uint8_t>(color[c]));
    }
    draw_legend(result, image.window, size, scale);
    return result;
}

}  // namespace lamplight
