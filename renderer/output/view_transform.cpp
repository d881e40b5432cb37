#include "output/view_transform.hpp"

#include <cstdlib>

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/name_table.hpp"
#include "output/open_color_io.hpp"

namespace lamplight {
namespace {

/// The highlight compression of Khronos PBR Neutral: past `start` the peak rolls off, and the colour pales
/// along the straight line to white, which keeps its hue.
Color roll_off(const Color& color, float start) {
    constexpr float desaturation = 0.15F;
    const float peak = max_component(color);
    if (peak <= start) return color;
    const float headroom = 1 - start;
    const float new_peak = 1 - square(headroom) / (peak - start + headroom);
    const float whiteness = 1 - 1 / (desaturation * (peak - new_peak) + 1);
    return glm::mix(color * (new_peak / peak), Color{new_peak}, whiteness);
}

/// Without Neutral's toe, which would crush a night scene.
Color soft(const Color& color) {
    return roll_off(color, 0.6F);
}

Color neutral(const Color& color) {
    const float least = std::min({color.r, color.g, color.b});
    return roll_off(color - (least < 0.08F ? least - 6.25F * square(least) : 0.04F), 0.76F);
}

/// A film's long shoulder: the Naka-Rushton curve through middle grey. It acts on the peak, since a curve on
/// each channel would turn orange lamps yellow.
Color filmic(const Color& color) {
    constexpr float contrast = 1.15F;
    constexpr float grey = 0.18F;
    const float peak = max_component(color);
    if (!(peak > 0)) return color;
    const float new_peak = 1 / (1 + (1 / grey - 1) * std::pow(grey / peak, contrast));
    return new_peak * glm::mix(color / peak, Color{1}, std::pow(new_peak, 5.0F));
}

Color clip(const Color& color) {
    return glm::min(color, 1.0F);
}

constexpr NameTable<Color (*)(const Color&), 4> curves{
    {{"soft", soft}, {"filmic", filmic}, {"neutral", neutral}, {"clip", clip}}};

float encode_srgb(float linear) {
    return linear <= 0.0031308F ? 12.92F * linear : 1.055F * std::pow(linear, 1 / 2.4F) - 0.055F;
}

}  // namespace

ViewTransform find_view_transform(const RenderSettings& settings) {
    const bool names_config = !settings.ocio.empty() || !settings.display.empty();
    const bool false_color = settings.view == "false-color";
    const auto* const curve =
        std::ranges::find(curves, false_color ? curves[0].first : std::string_view{settings.view},
                          [](const auto& entry) { return entry.first; });
    if (curve != curves.end() && !names_config) {
        return {[map = curve->second](std::span<Color> colors) {
                    for (Color& color : colors) {
                        color = map(color);
                        for (int i = 0; i < 3; ++i) color[i] = encode_srgb(color[i]);
                    }
                },
                {},
                false_color};
    }
    const char* shared_config = std::getenv("OCIO");
    const std::string config = !settings.ocio.empty()     ? settings.ocio.string()
                               : shared_config != nullptr ? shared_config
                                                          : "";
    if (!config.empty())
        return open_color_io_view(config, settings.display,
                                  settings.stated.contains("view") ? settings.view : "");
    if (names_config) throw InputError{"--display: there is no OpenColorIO config; add --ocio FILE"};
    std::string names;
    for (const auto& [name, map] : curves) names.append(name).append(", ");
    throw InputError{fmt::format(
        "--view: cannot use \"{}\"; choose from {}false-color, or add --ocio FILE for a view of your own",
        settings.view, names)};
}

}  // namespace lamplight
