#include "batch/recipe.hpp"

#include <sstream>

#include <fmt/core.h>

#include "batch/first_release.hpp"
#include "scene/setting_table.hpp"

namespace lamplight {
namespace {

constexpr const char* heading = "lamplight-recipe";

/// Plain ASCII, which every format keeps, without the separator.
std::string escaped(std::string_view value) {
    std::string result;
    for (const unsigned char c : value) {
        const bool plain = c >= ' ' && c <= '~' && c != ';' && c != '%';
        result += plain ? std::string(1, static_cast<char>(c)) : fmt::format("%{:02x}", c);
    }
    return result;
}

void add_settings(Recipe& recipe, const RenderSettings& settings, Setting::Affects affects) {
    for (const Setting& setting : setting_table()) {
        if (setting.affects == affects) recipe[setting.name()] = escaped(setting.text(settings));
    }
}

std::string implied_value(const std::string& name) {
    const auto setting = std::ranges::find(setting_table(), name, &Setting::name);
    return setting == setting_table().end() ? "" : std::string{setting->implied};
}

/// The scene's digest is of the bytes that were read. A file that is renamed gives the same, to another
/// material.
Digest texture_bindings(const Scene& scene) {
    Digest digest;
    for (const Material& material : scene.materials) {
        digest.add_all(material.name);
        const auto textures = material.textures();
        for (std::size_t slot = 0; slot < textures.size(); ++slot) {
            if (*textures[slot]) digest.add(slot).add(textures[slot]->image);
        }
    }
    return digest;
}

}  // namespace

Recipe film_recipe(const Scene& scene, const Job& job, int frame) {
    const PixelWindow window = job.window();
    Recipe recipe{
        {"scene", scene.digest.hex()},
        {"textures", texture_bindings(scene).hex()},
        {"frame", std::to_string(frame)},
        {"camera", std::to_string(job.camera + 1)},
        {"crop", window.size() == job.settings.size
                     ? "none"
                     : fmt::format("{},{},{},{}", window.min.x, window.min.y, window.max.x, window.max.y)},
        {"time-limit", job.time_limit ? fmt::format("{}", *job.time_limit) : "none"}};
    add_settings(recipe, job.settings, Setting::Affects::samples);
    if (job.settings.integrator == Integrator::irradiance)
        add_settings(recipe, job.settings, Setting::Affects::irradiance_samples);
    return recipe;
}

Recipe file_recipe(const Scene& scene, const Job& job, int frame, ImageFormat format, const Finish& finish) {
    RenderSettings settings = job.settings;
    settings.denoise = finish.denoised ? Switch::on : Switch::off;
    settings.ocio = finish.config_digest;
    Recipe recipe = film_recipe(scene, job, frame);
    add_settings(recipe, settings, Setting::Affects::every_file);
    add_settings(
        recipe, settings,
        format == ImageFormat::exr ? Setting::Affects::linear_files : Setting::Affects::display_files);
    return recipe;
}

std::string to_text(const Recipe& recipe) {
    std::string text = fmt::format("{}=2; version={}", heading, LAMPLIGHT_VERSION);
    for (const auto& [name, value] : recipe) text += fmt::format("; {}={}", name, value);
    return text;
}

Recipe parse_recipe(const std::string& text) {
    Recipe recipe;
    std::istringstream stream{text};
    for (std::string name, value;
         std::getline(stream >> std::ws, name, '=') && std::getline(stream, value, ';');) {
        recipe[name] = value;
    }
    const std::string format = recipe[heading];
    recipe.erase(heading);
    recipe.erase("version");
    if (format == "1") return first_release::upgrade(recipe);
    return format == "2" ? recipe : Recipe{};
}

Digest digest_of(const Recipe& recipe) {
    Digest digest;
    for (const auto& [name, value] : recipe) {
        if (value != implied_value(name)) digest.add_all(name).add_all(value);
    }
    return digest;
}

RecipeChanges compare(const Recipe& found, const Recipe& wanted, const RenderSettings& settings) {
    if (!found.contains("scene")) return {{"it was not made by Lamplight, or was made by a later version"}};
    RecipeChanges changes;
    for (const auto& [name, now] : wanted) {
        const auto entry = found.find(name);
        const std::string before = entry != found.end() ? entry->second : implied_value(name);
        if (before.empty() || before == now) continue;
        // "auto" leaves the choice to us, as saying nothing does.
        const bool chosen =
            settings.stated.contains(name) && (name != "denoise" || settings.denoise != Switch::automatic);
        if (entry == found.end() && !chosen && name != "ocio") {
            changes.old_look.insert(fmt::format("--{} {}", name, before));
        } else if (name == "scene" || name == "textures") {
            const std::string reason = "the scene or a file that it uses has changed";
            if (std::ranges::count(changes.reasons, reason) == 0) changes.reasons.push_back(reason);
        } else if (name == "ocio") {
            changes.reasons.emplace_back("the OpenColorIO config has changed");
        } else {
            changes.reasons.push_back(fmt::format("{} was {} and is now {}", name, before, now));
        }
    }
    return changes;
}

}  // namespace lamplight
