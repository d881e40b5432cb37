#include "batch/first_release.hpp"

#include <cstring>
#include <sstream>

#include <fmt/core.h>

#include "scene/setting_table.hpp"

namespace lamplight::first_release {
namespace {

constexpr std::array recipe_keys{"scene",      "frame",         "camera",  "size",         "crop",
                                 "spp",        "time-limit",    "bounces", "seed",         "clamp",
                                 "integrator", "light-sampler", "culling", "octree-depth", "keep-levels"};
/// Their values were one entry, with commas between them.
constexpr std::array irradiance_keys{"irradiance.error", "irradiance.rays", "irradiance.min-spacing",
                                     "irradiance.max-spacing", "irradiance.max-records"};

struct Layers {
    Color albedo;
    vec3 normal;
    float depth;
    float hits;
    Color direct;
    float traced;
    float blocked;
    float culled;
    float candidates;
};

template <typename T>
T take(const std::byte*& next) {
    T value;
    std::memcpy(static_cast<void*>(&value), next, sizeof value);
    next += sizeof value;
    return value;
}

}  // namespace

Recipe upgrade(Recipe recipe) {
    if (const auto joined = recipe.extract("irradiance")) {
        std::istringstream values{joined.mapped()};
        for (const char* key : irradiance_keys) std::getline(values, recipe[key], ',');
    }
    if (const auto aov = recipe.find("aov"); aov != recipe.end())
        aov->second = aov->second.starts_with("rgb,") ? aov->second.substr(4) : "none";
    return recipe;
}

std::optional<Digest> checkpoint_key(const Recipe& film_recipe, const RenderSettings& settings) {
    Recipe known;
    std::string text = "lamplight-recipe=1; version=0.1.0";
    for (const char* key : recipe_keys) text += fmt::format("; {}={}", key, known[key] = film_recipe.at(key));
    if (!compare(known, film_recipe, settings).reasons.empty()) return std::nullopt;
    if (settings.integrator == Integrator::irradiance) {
        text += fmt::format("; quality={}; irradiance=", film_recipe.at("quality"));
        for (const char* key : irradiance_keys) text += film_recipe.at(key) + ',';
        text.pop_back();
    }
    text += "; aov=rgb";
    for (const Aov aov : settings.aovs) text += fmt::format(",{}", name_of(aov));
    return Digest{}.add_all(text);
}

bool restore(std::span<const std::byte> content, const PixelWindow& window, bool has_layers,
             PartialFrame& frame) {
    const std::size_t pixel_size = sizeof(Color) + (has_layers ? sizeof(Layers) : 0);
    if (content.size() != sizeof(double) + sizeof(int) + window.area() * pixel_size) return false;
    const std::byte* next = content.data();
    frame.seconds = take<double>(next);
    Film& film = frame.film;
    film.samples = take<int>(next);
    film.filter = PixelFilter::box;
    const std::byte* next_layers = next + window.area() * sizeof(Color);
    window.for_each([&](ivec2 pixel) {
        PixelSamples sums{film.samples, take<Color>(next)};
        if (has_layers) {
            const auto old = take<Layers>(next_layers);
            sums.features = {old.albedo, old.normal, mean(old.direct), static_cast<float>(film.samples),
                             Color{PixelFeatures::unknown}};
            sums.layers = {old.hits, old.direct, old.traced, old.blocked, old.culled, old.candidates};
        }
        film.add(film.window.index(pixel), sums);
    });
    return true;
}

}  // namespace lamplight::first_release
