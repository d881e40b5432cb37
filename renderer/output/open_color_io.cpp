#include "output/open_color_io.hpp"

#include <vector>

#include <OpenColorIO/OpenColorIO.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/digest.hpp"
#include "core/error.hpp"

namespace lamplight {
namespace {

namespace ocio = OCIO_NAMESPACE;

/// A config's working space may have other primaries than ours, so its role is the last resort.
const char* linear_rec709(const ocio::Config& config) {
    for (const char* name : {"lin_rec709_scene", "lin_rec709", "lin_srgb", "Linear Rec.709",
                             "Linear Rec.709 (sRGB)", "Utility - Linear - sRGB"}) {
        if (config.getColorSpace(name)) return name;
    }
    return ocio::ROLE_SCENE_LINEAR;
}

template <typename NameAt>
void require_name(const std::string& file, const char* what, const std::string& name, int count,
                  NameAt name_at) {
    std::vector<std::string> names(count);
    for (int i = 0; i < count; ++i) names[i] = name_at(i);
    if (std::ranges::find(names, name) != names.end()) return;
    throw InputError{fmt::format(R"({}: it has no {} "{}"; choose from "{}")", file, what, name,
                                 fmt::join(names, R"(", ")"))};
}

std::optional<DisplayEncoding> encoding_of(const ocio::Config& config, const std::string& display,
                                           const std::string& view) {
    const auto space =
        config.getColorSpace(config.getDisplayViewColorSpaceName(display.c_str(), view.c_str()));
    if (space && (space->isData() || std::string_view{space->getEncoding()} == "log")) return std::nullopt;
    // The configs of ACES 1 have one display, and name the monitors in its views.
    return encoding_named(display == "ACES" ? view : display);
}

/// By what it does to a lattice of colours. The library's own ids hold paths and times, which differ from
/// machine to machine, and so do the last digits of its results.
std::string digest_of(const ViewTransform& view) {
    constexpr std::array levels{0.0F, 0.004F, 0.02F, 0.07F, 0.18F, 0.45F, 1.0F, 3.0F, 12.0F};
    std::vector<Color> probes;
    for (const float r : levels) {
        for (const float b : levels) probes.emplace_back(r, 0.7F * r + 0.1F * b, b);
    }
    view.apply(probes);
    Digest digest;
    for (const Color& probe : probes)
        digest.add(glm::ivec3{glm::round(255.0F * glm::clamp(probe, 0.0F, 1.0F))});
    return digest.hex();
}

}  // namespace

ViewTransform open_color_io_view(const std::string& config_file, std::string display, std::string view) try {
    constexpr int first_with_built_in_configs = 0x02020000;
    if (config_file.starts_with("ocio://") && ocio::GetVersionHex() < first_with_built_in_configs) {
        throw InputError{
            fmt::format("{}: built-in configs came with OpenColorIO 2.2, and this build has {}; give the "
                        "path of a config file, or build with a later OpenColorIO",
                        config_file, ocio::GetVersion())};
    }
    const ocio::ConstConfigRcPtr config = ocio::Config::CreateFromFile(config_file.c_str());
    if (display.empty()) display = config->getDefaultDisplay();
    require_name(config_file, "display", display, config->getNumDisplays(),
                 [&](int i) { return config->getDisplay(i); });
    if (view.empty()) view = config->getDefaultView(display.c_str());
    require_name(config_file, "view", view, config->getNumViews(display.c_str()),
                 [&](int i) { return config->getView(display.c_str(), i); });

    const ocio::ConstCPUProcessorRcPtr processor =
        config
            ->getProcessor(linear_rec709(*config), display.c_str(), view.c_str(), ocio::TRANSFORM_DIR_FORWARD)
            ->getDefaultCPUProcessor();
    ViewTransform transform{[processor](std::span<Color> colors) {
        ocio::PackedImageDesc row{colors.data(), std::ssize(colors), 1, 3};
        processor->apply(row);
    }};
    transform.config_digest = digest_of(transform);
    transform.encoding = encoding_of(*config, display, view);
    return transform;
} catch (const ocio::Exception& error) {
    throw InputError{fmt::format("{}: OpenColorIO {} cannot use this config: {}", config_file,
                                 ocio::GetVersion(), error.what())};
}

}  // namespace lamplight
