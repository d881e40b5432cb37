#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <set>
#include <string>

#include "core/math.hpp"

namespace lamplight {

enum class Switch { automatic, on, off };
enum class Integrator { path, irradiance };
enum class LightSampling { automatic, all, tree, weights };
enum class Quality { draft, normal, high };
enum class Glass { clear, exact };
enum class PixelFilter { box, gaussian, blackman_harris };
/// The extra layers of an EXR.
enum class Aov {
    albedo,
    normal,
    depth,
    direct,
    indirect,
    records,
    samples,
    noisy,
    denoised,
    illuminance,
    groups
};

/// Finer controls of the irradiance cache. What is unset follows from `quality`.
struct IrradianceSettings {
    Quality quality = Quality::normal;
    std::optional<float> error;
    std::optional<int> rays;
    std::optional<float> min_spacing;
    std::optional<float> max_spacing;
    std::optional<int> max_records;
};

/// Everything besides the scene that decides the pixels. setting_table.cpp says what each value means.
struct RenderSettings {
    static constexpr int max_octree_depth = 20;

    ivec2 size{1280, 720};
    int spp = 64;
    int bounces = 4;
    std::uint64_t seed = 0;
    Integrator integrator = Integrator::path;
    LightSampling light_sampler = LightSampling::automatic;
    Switch culling = Switch::automatic;
    Switch guiding = Switch::automatic;
    std::optional<int> octree_depth;
    std::optional<int> keep_levels;
    std::optional<float> clamp;
    IrradianceSettings irradiance;
    std::optional<float> noise;
    PixelFilter filter = PixelFilter::blackman_harris;
    bool transparent = false;
    Glass glass = Glass::clear;

    std::set<Aov> aovs;
    Switch denoise = Switch::automatic;
    std::optional<float> exposure = 0.0F;  ///< Unset for automatic.
    std::string view = "soft";
    std::filesystem::path ocio;
    std::string display;
    std::optional<float> max_lux;

    /// The names of the settings that the user chose, in the scene file or by a flag.
    std::set<std::string> stated;
};

}  // namespace lamplight
