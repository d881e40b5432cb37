#include "batch/recipe.hpp"

#include <map>
#include <sstream>

#include <fmt/format.h>

#include "scene/setting_names.hpp"

namespace lamplight {
namespace {

constexpr std::string_view heading = "lamplight-recipe=1";

template <typename T>
std::string or_else(const std::optional<T>& value, const char* unset) {
    return value ? fmt::to_string(*value) : unset;
}

std::map<std::string, std::string> parse_recipe(const std::string& recipe) {
    std::map<std::string, std::string> entries;
    std::istringstream stream{recipe};
    for (std::string name, value;
         std::getline(stream >> std::ws, name, '=') && std::getline(stream, value, ';');) {
        entries[name] = value;
    }
    return entries;
}

}  // namespace

std::string write_recipe(const Scene& scene, const Job& job, int frame, ImageFormat format) {
    std::string recipe{heading};
    const auto add = [&](std::string_view name, const auto& value) {
        recipe += fmt::format("; {}={}", name, value);
    };
    const RenderSettings& settings = job.settings;
    const PixelWindow window = job.window();
    add("version", LAMPLIGHT_VERSION);
    add("scene", scene.digest.hex());
    add("frame", frame);
    add("camera", job.camera + 1);
    add("size", fmt::format("{}x{}", settings.size.x, settings.size.y));
    add("crop", window.size() == settings.size
                    ? "none"
                    : fmt::format("{},{},{},{}", window.min.x, window.min.y, window.max.x, window.max.y));
    add("spp", settings.spp);
    add("time-limit", or_else(job.time_limit, "none"));
    add("bounces", settings.bounces);
    add("seed", settings.seed);
    add("clamp", or_else(settings.clamp, "none"));
    add("integrator", name_of(integrator_names, settings.integrator));
    add("light-sampler", name_of(light_sampler_names, settings.light_sampler));
    add("culling", name_of(culling_names, settings.culling));
    add("octree-depth", or_else(settings.octree_depth, "auto"));
    add("keep-levels", or_else(settings.keep_levels, "auto"));
    if (settings.integrator == Integrator::irradiance) {
        const IrradianceSettings& cache = settings.irradiance;
        add("quality", name_of(quality_names, cache.quality));
        add("irradiance",
            fmt::format("{},{},{},{},{}", or_else(cache.error, "auto"), or_else(cache.rays, "auto"),
                        or_else(cache.min_spacing, "auto"), or_else(cache.max_spacing, "auto"),
                        or_else(cache.max_records, "auto")));
    }
    if (format == ImageFormat::exr) {
        std::string layers = "rgb";
        for (const Aov aov : job.aovs) layers += fmt::format(",{}", name_of(aov_names, aov));
        add("aov", layers);
    } else {
        add("exposure", or_else(job.exposure, "auto"));
    }
    return recipe;
}

std::optional<std::string> reason_to_render_again(const std::filesystem::path& file,
                                                  const std::string& recipe) {
    const std::optional<std::string> found = read_description(file);
    if (!found) return "it is cut off or damaged";
    if (*found == recipe) return std::nullopt;

    std::vector<std::string> changes;
    const auto before = parse_recipe(*found);
    for (const auto& [name, now] : parse_recipe(recipe)) {
        const auto old = before.find(name);
        if (old == before.end() || old->second == now) continue;
        changes.push_back(name == "scene" ? "the scene or a file that it uses has changed"
                                          : fmt::format("{} was {} and is now {}", name, old->second, now));
    }
    if (changes.empty()) return "it was not made by this version of Lamplight";
    return fmt::format("{}", fmt::join(changes, ", "));
}

}  // namespace lamplight
