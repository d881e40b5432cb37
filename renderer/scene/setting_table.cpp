#include "scene/setting_table.hpp"

#include <fmt/core.h>

#include "core/limits.hpp"

namespace lamplight {
namespace {

using Kind = SettingForm::Kind;
using Indices = std::set<std::uint64_t>;

constexpr std::array<std::string_view, 11> aov_words{"albedo",   "normal",      "depth",   "direct",
                                                     "indirect", "records",     "samples", "noisy",
                                                     "denoised", "illuminance", "groups"};

/// Between a field of `RenderSettings` and a `SettingValue`.
template <typename T>
struct Codec {
    using Stored = std::conditional_t<
        std::is_floating_point_v<T>, double,
        std::conditional_t<std::is_scalar_v<T>, std::uint64_t,
                           std::conditional_t<std::is_same_v<T, ivec2>, ivec2, std::string>>>;

    static SettingValue encode(const T& field) { return static_cast<Stored>(field); }
    static T decode(const SettingValue& value) { return static_cast<T>(std::get<Stored>(value)); }
};

template <typename T>
struct Codec<std::optional<T>> {
    static SettingValue encode(const std::optional<T>& field) {
        return field ? Codec<T>::encode(*field) : SettingValue{};
    }
    static std::optional<T> decode(const SettingValue& value) {
        if (std::holds_alternative<std::monostate>(value)) return std::nullopt;
        return Codec<T>::decode(value);
    }
};

template <typename Enum>
struct Codec<std::set<Enum>> {
    static SettingValue encode(const std::set<Enum>& field) {
        Indices indices;
        for (const Enum member : field) indices.insert(static_cast<std::uint64_t>(member));
        return indices;
    }
    static std::set<Enum> decode(const SettingValue& value) {
        std::set<Enum> field;
        for (const std::uint64_t index : std::get<Indices>(value)) field.insert(static_cast<Enum>(index));
        return field;
    }
};

/// The field that a chain of pointers to members leads to.
template <typename... Members>
Setting::Field field(Members... members) {
    using T = std::remove_cvref_t<decltype((std::declval<RenderSettings&>().*....*members))>;
    return {[=](const RenderSettings& settings) { return Codec<T>::encode((settings.*....*members)); },
            [=](RenderSettings& settings, const SettingValue& value) {
                (settings.*....*members) = Codec<T>::decode(value);
            }};
}

SettingForm whole(double least, double most, std::string_view unset = {}) {
    return {Kind::whole, least, most, {}, unset};
}

SettingForm real(double least, double most, std::string_view unset) {
    return {Kind::real, least, most, {}, unset};
}

SettingForm one_of(std::vector<std::string_view> words) {
    return {.kind = Kind::word, .words = std::move(words)};
}

std::vector<Setting> make_table() {
    using S = RenderSettings;
    using Cache = IrradianceSettings;
    using enum Setting::Affects;
    using enum Setting::Commands;
    const SettingForm switched = one_of({"auto", "on", "off"});
    const SettingForm levels = whole(1, S::max_octree_depth, "auto");
    const SettingForm spacing = real(0.1, limits::image_side, "auto");
    // clang-format off
    return {
        {"image.size", "WxH", "Image size in pixels",
         {Kind::size, 1, limits::image_side}, field(&S::size), samples, render_and_measure},
        {"render.spp", "N", "Samples a pixel; with a noise level, the most",
         whole(1, limits::samples_per_pixel), field(&S::spp), samples, render_and_measure},
        {"render.noise", "LEVEL", "Stop sampling a region once its relative error is below this",
         real(1e-6, 10, "off"), field(&S::noise), samples, render, "off"},
        {"render.bounces", "N", "Indirect bounces; 0 is direct light only",
         whole(0, limits::bounces), field(&S::bounces), samples, render_and_measure},
        {"render.seed", "N", "Another seed gives other noise",
         {Kind::seed}, field(&S::seed), samples, render_and_measure},
        {"render.filter", "", "The pixel filter",
         one_of({"box", "gaussian", "blackman-harris"}), field(&S::filter), samples, render, "box"},
        {"render.transparent", "", "Add alpha; the background is hidden, but still lights the scene",
         {Kind::flag}, field(&S::transparent), samples, render, "off"},
        {"render.glass", "", "clear lets light pass straight through all glass; exact leaves that to luck",
         one_of({"clear", "exact"}), field(&S::glass)},
        {"render.clamp", "VALUE", "Limit each sample's indirect light; this darkens the image",
         real(1e-12, 1e30, "none"), field(&S::clamp)},
        {"render.integrator", "", "path is unbiased; irradiance caches indirect light",
         one_of({"path", "irradiance"}), field(&S::integrator)},
        {"render.light_sampler", "", "How lights are chosen at each point",
         one_of({"auto", "all", "tree", "weights"}), field(&S::light_sampler)},
        {"render.culling", "", "Whether to run the visibility pass",
         switched, field(&S::culling)},
        {"render.guiding", "", "Whether to learn where bounce rays should go",
         switched, field(&S::guiding), samples, render_and_measure},
        {"render.octree_depth", "N", "Levels of the visibility octree",
         levels, field(&S::octree_depth), samples, render_and_measure},
        {"render.keep_levels", "N", "Levels of it that are kept for each light",
         levels, field(&S::keep_levels), samples, render_and_measure},

        {"render.quality", "", "Of the irradiance cache",
         one_of({"draft", "normal", "high"}), field(&S::irradiance, &Cache::quality), irradiance_samples},
        {"render.irradiance.error", "", "Relative error that a record may cause",
         real(0.001, 1, "auto"), field(&S::irradiance, &Cache::error), irradiance_samples, none},
        {"render.irradiance.rays", "", "Gather rays a record",
         whole(16, 65536, "auto"), field(&S::irradiance, &Cache::rays), irradiance_samples, none},
        {"render.irradiance.min_spacing", "", "Least record radius, in pixels",
         spacing, field(&S::irradiance, &Cache::min_spacing), irradiance_samples, none},
        {"render.irradiance.max_spacing", "", "Greatest record radius, in pixels",
         spacing, field(&S::irradiance, &Cache::max_spacing), irradiance_samples, none},
        {"render.irradiance.max_records", "", "Bounds the cache's memory",
         whole(1, 1e8, "auto"), field(&S::irradiance, &Cache::max_records), irradiance_samples, none},

        {"render.denoise", "", "auto denoises PNG and JPEG, but not EXR",
         switched, field(&S::denoise), every_file, render, "off"},
        {"render.aov", "LIST", "Extra EXR layers",
         {.kind = Kind::words, .words = {aov_words.begin(), aov_words.end()}}, field(&S::aovs), linear_files},
        {"image.exposure", "EV", "Stops of exposure for PNG and JPEG",
         real(-64, 64, "auto"), field(&S::exposure), display_files},
        {"render.view", "NAME", "View transform of PNG and JPEG: soft, filmic, neutral, clip, false-color, or an OpenColorIO view",
         {Kind::text}, field(&S::view), display_files, render, "soft"},
        {"render.max_lux", "LUX", "The top of the false-color scale",
         real(1e-6, 1e12, "auto"), field(&S::max_lux), display_files, render, "auto"},
        {"render.ocio", "FILE", "The OpenColorIO config that has the view (default: $OCIO)",
         {Kind::file}, field(&S::ocio), display_files, render, "none"},
        {"render.display", "NAME", "That config's display (default: its first)",
         {Kind::text}, field(&S::display), display_files, render, "none"},
    };
    // clang-format on
}

}  // namespace

std::string Setting::name() const {
    std::string result{key.substr(key.find('.') + 1)};
    std::ranges::replace(result, '_', '-');
    return result;
}

void Setting::state(RenderSettings& settings, const SettingValue& value) const {
    field.set(settings, value);
    settings.stated.insert(name());
}

std::string Setting::text(const RenderSettings& settings) const {
    const SettingValue value = field.get(settings);
    if (std::holds_alternative<std::monostate>(value)) return std::string{form.unset};
    std::string result;
    switch (form.kind) {
        case Kind::whole:
        case Kind::seed:
            return std::to_string(std::get<std::uint64_t>(value));
        case Kind::real:
            return fmt::format("{}", static_cast<float>(std::get<double>(value)));
        case Kind::word:
            return std::string{form.words.at(std::get<std::uint64_t>(value))};
        case Kind::flag:
            return std::get<std::uint64_t>(value) != 0 ? "on" : "off";
        case Kind::size:
            return fmt::format("{}x{}", std::get<ivec2>(value).x, std::get<ivec2>(value).y);
        case Kind::words:
            for (const std::uint64_t index : std::get<Indices>(value))
                result.append(result.empty() ? "" : ",").append(form.words.at(index));
            break;
        case Kind::text:
        case Kind::file:
            result = std::get<std::string>(value);
    }
    return result.empty() ? "none" : result;
}

std::span<const Setting> setting_table() {
    static const std::vector<Setting> table = make_table();
    return table;
}

std::string_view name_of(Aov aov) {
    return aov_words.at(static_cast<std::size_t>(aov));
}

}  // namespace lamplight
