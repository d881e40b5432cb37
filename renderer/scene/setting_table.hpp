/// Each setting is declared once, in this table. Its flag, its key in the scene file, its part of the JSON
/// Schema and its entry in a frame's recipe all follow from there.
#pragma once

#include <functional>
#include <span>
#include <string_view>
#include <variant>
#include <vector>

#include "scene/settings.hpp"

namespace lamplight {

/// The values that a setting takes.
struct SettingForm {
    enum class Kind { whole, seed, real, word, words, flag, size, text, file };

    Kind kind = Kind::flag;
    double least = 0;
    double most = 0;
    std::vector<std::string_view> words;  ///< In the order of the enum's values.
    std::string_view unset;               ///< The word that leaves an optional value out.
};

/// Nothing; a whole number, a flag or a word's index; a real number; a size; a text; or several words'
/// indices.
using SettingValue =
    std::variant<std::monostate, std::uint64_t, double, ivec2, std::string, std::set<std::uint64_t>>;

struct Setting {
    /// Which pixels depend on it.
    enum class Affects {
        samples,
        irradiance_samples,
        every_file,  ///< But not the samples that they are made from.
        linear_files,
        display_files,
    };
    enum class Commands { none, render, render_and_measure };

    std::string_view key;  ///< In the scene file, as in "render.light_sampler".
    std::string_view value_name;
    std::string_view help;
    SettingForm form;
    struct Field {
        std::function<SettingValue(const RenderSettings&)> get;
        std::function<void(RenderSettings&, const SettingValue&)> set;
    } field;
    Affects affects = Affects::samples;
    Commands commands = Commands::render;
    /// What releases without this setting did. Empty if the first release had it, or if
    /// its frames are as good as those of any value.
    std::string_view implied;

    /// In recipes, and after "--" as a flag: "light-sampler".
    std::string name() const;
    std::string_view section() const { return key.substr(0, key.rfind('.')); }
    std::string_view key_in_section() const { return key.substr(key.rfind('.') + 1); }

    /// Sets it as the user's choice. The value must have the setting's form.
    void state(RenderSettings& settings, const SettingValue& value) const;
    /// Its value, as a flag would give it.
    std::string text(const RenderSettings& settings) const;
};

std::span<const Setting> setting_table();

std::string_view name_of(Aov aov);

}  // namespace lamplight
