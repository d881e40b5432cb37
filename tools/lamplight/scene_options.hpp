#pragma once

#include <filesystem>
#include <map>
#include <optional>

#include "command.hpp"
#include "import/load_scene.hpp"
#include "scene/scene.hpp"
#include "scene/setting_table.hpp"
#include "values.hpp"

namespace lamplight::cli {

/// The options that `render` and `measure` share: which scene, seen how, and on how many threads.
class SceneOptions {
public:
    /// The options refer to this object, which must stay where it is.
    std::vector<Option> options(Setting::Commands commands);

    /// The scene, with the overrides in its settings.
    Scene load(Console& console, LoadOptions options = {}) const;
    int camera_in(const Scene& scene) const;
    /// Runs `work` on as many threads as were asked for.
    void run(const std::function<void()>& work) const;

    /// What the flag of that name was given, if it was.
    template <typename T>
    std::optional<T> given(std::string_view name) const {
        for (const auto& [setting, value] : overrides_) {
            if (setting->name() == name) return std::get<T>(value);
        }
        return std::nullopt;
    }
    bool quiet() const { return quiet_; }

private:
    Option flag_of(const Setting& setting);

    std::filesystem::path file_;
    std::optional<std::string> camera_;
    std::string clip_;
    std::string variant_;
    int threads_ = 0;
    bool quiet_ = false;
    std::map<const Setting*, SettingValue> overrides_;
};

}  // namespace lamplight::cli
