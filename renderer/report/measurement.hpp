#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/control.hpp"
#include "core/error.hpp"
#include "core/statistics.hpp"
#include "output/display.hpp"
#include "scene/scene.hpp"

namespace lamplight {

struct MeasureOptions {
    int camera = 0;
    /// What is not set here is chosen so that the renders take about `seconds` together.
    std::optional<ivec2> size;
    std::optional<int> spp;
    double seconds = 45;
    bool sweep = false;
};

/// The `auto` light sampler with culling, against the light tree without.
struct NoiseComparison {
    int bounces = 0;
    int spp = 0;
    double auto_seconds = 0;
    double auto_variance = 0;
    double tree_seconds = 0;
    double tree_variance = 0;

    /// How many times longer the tree needs for the same noise. Unset if there is no noise to compare.
    std::optional<double> speed_up() const;
};

/// One setting of the paper's two parameters.
struct SweepPoint {
    VisibilityStatistics visibility;
    std::optional<double> catch_rate;
    double speed_up = 0;  ///< Of the `all` light sampler.
};

struct LightRays {
    std::string name;
    ShadowRayCounts rays;
};

struct Measurement {
    std::string scene;
    std::uint64_t triangles = 0;
    int threads = 0;
    RenderSettings frame;   ///< The image that the user would render, for which the pass must pay.
    RenderSettings sample;  ///< The smaller one that was measured with the `all` light sampler.

    VisibilityStatistics visibility;
    ShadowRayCounts without_culling;
    ShadowRayCounts with_culling;
    std::vector<LightRays> lights;  ///< With culling.
    double seconds_without_culling = 0;
    double seconds_with_culling = 0;
    std::vector<NoiseComparison> noise;  ///< For direct light, then for the scene's bounces if it has any.
    std::vector<SweepPoint> depth_sweep;
    std::vector<SweepPoint> level_sweep;
    std::uint64_t peak_memory_bytes = 0;

    DisplayImage picture;
    Film ray_counts{PixelWindow{}};  ///< Of direct light with culling, in its layers.

    /// The part of the blocked rays that culling spares. Unset if no ray is blocked.
    std::optional<double> catch_rate() const;
    double speed_up() const { return seconds_without_culling / seconds_with_culling; }
    /// After how many frames the time saved equals the time of the pass. Unset if no time is saved.
    std::optional<double> break_even_against_all() const;
    std::optional<double> break_even_against_tree() const;
};

/// Renders the scene's first frame with and without culling, in the caller's TBB arena.
Measurement measure(const Scene& scene, const MeasureOptions& options, const Control& control);

}  // namespace lamplight
