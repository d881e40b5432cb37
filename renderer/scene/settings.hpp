#pragma once

#include <cstdint>
#include <optional>

#include "core/math.hpp"

namespace lamplight {

enum class Integrator { path, irradiance };
enum class LightSampling { automatic, all, tree };
enum class Culling { automatic, on, off };
enum class Quality { draft, normal, high };

/// Finer controls of the irradiance cache. What is unset follows from `quality`.
struct IrradianceSettings {
    Quality quality = Quality::normal;
    std::optional<float> error;        ///< Relative error that a record may cause, in (0, 1].
    std::optional<int> rays;           ///< Gather rays a record, 16 to 65536.
    std::optional<float> min_spacing;  ///< Least record radius, in pixels.
    std::optional<float> max_spacing;  ///< Greatest record radius, in pixels.
    std::optional<int> max_records;    ///< Bounds the memory.
};

/// Everything besides the scene that decides the linear pixels.
struct RenderSettings {
    static constexpr int max_octree_depth = 20;
    static constexpr int max_bounces = 1024;

    ivec2 size{1280, 720};
    int spp = 64;
    int bounces = 4;
    std::uint64_t seed = 0;
    Integrator integrator = Integrator::path;
    LightSampling light_sampler = LightSampling::automatic;
    Culling culling = Culling::automatic;
    std::optional<int> octree_depth;
    std::optional<int> keep_levels;
    std::optional<float> clamp;  ///< Greatest value of one sample's indirect light.
    IrradianceSettings irradiance;
};

}  // namespace lamplight
