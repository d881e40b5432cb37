#pragma once

#include <filesystem>
#include <optional>

#include "command.hpp"
#include "scene/scene.hpp"
#include "values.hpp"

namespace lamplight::cli {

/// The options that `render` and `measure` share: which scene, seen how, and on how many threads.
class SceneOptions {
public:
    /// The options refer to this object, which must stay where it is.
    std::vector<Option> options();

    /// An option that overrides one of the scene file's settings with the value that `parse` reads.
    template <typename Field, typename Parse>
    Option setting(const char* names, std::string value_name, const char* help, Field field, Parse parse) {
        return {names, std::move(value_name), help, [this, field, parse](const std::string& text) {
                    overrides_.emplace_back([field, value = parse(text)](RenderSettings& settings) {
                        std::invoke(field, settings) = value;
                    });
                }};
    }
    template <typename Field, typename Enum, std::size_t N>
    Option choice(const char* names, const char* help, Field field, const NameTable<Enum, N>& table) {
        return setting(names, list_choices(table), help, field,
                       [&table](std::string_view text) { return parse_choice(text, table); });
    }

    /// The scene, with the overrides in its settings.
    Scene load(Console& console) const;
    int camera_in(const Scene& scene) const;
    /// Runs `work` on as many threads as were asked for.
    void run(const std::function<void()>& work) const;

    std::optional<ivec2> size() const { return size_; }
    std::optional<int> spp() const { return spp_; }
    bool quiet() const { return quiet_; }

private:
    std::filesystem::path file_;
    std::optional<std::string> camera_;
    std::optional<ivec2> size_;
    std::optional<int> spp_;
    int threads_ = 0;
    bool quiet_ = false;
    std::vector<std::function<void(RenderSettings&)>> overrides_;
};

/// A parser of numbers from `least` to `greatest`.
template <typename T>
auto number_in(T least, T greatest) {
    return [=](std::string_view text) { return parse_number(text, least, greatest); };
}

}  // namespace lamplight::cli
