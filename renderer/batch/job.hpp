#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "core/control.hpp"
#include "core/error.hpp"
#include "core/statistics.hpp"
#include "film/pixel_window.hpp"
#include "scene/scene.hpp"

namespace lamplight {

/// What to render of a scene, and where to put it.
struct Job {
    RenderSettings settings;
    int camera = 0;
    std::optional<PixelWindow> crop;
    std::optional<double> time_limit;  ///< Seconds of sampling a frame.

    std::vector<int> frames{1};
    std::vector<std::filesystem::path> outputs;  ///< Patterns for `frame_path`; at least one.
    std::optional<std::filesystem::path> preview;
    bool skip_finished = false;
    std::optional<std::filesystem::path> cache;
    /// Seconds. By default, as short as keeps the checkpoints' share of the time negligible.
    std::optional<double> checkpoint_interval;

    PixelWindow window() const { return crop.value_or(PixelWindow{ivec2{0}, settings.size}); }
};

struct JobStatistics {
    std::uint64_t triangles = 0;
    std::size_t lights = 0;
    int spp = 0;  ///< The fewest that any frame got.
    double mean_spp = 0;
    std::uint64_t lost_samples = 0;  ///< As in `RayTally`.
    int frames_rendered = 0;
    int frames_skipped = 0;
    double setup_seconds = 0;    ///< Building the ray-tracing scene and the lights.
    double render_seconds = 0;   ///< All that the frames took.
    double prepare_seconds = 0;  ///< These four are parts of that.
    double sampling_seconds = 0;
    double look_seconds = 0;  ///< Camera rays for the denoiser.
    double denoise_seconds = 0;
    ShadowRayCounts shadow_rays;  ///< Of the sampling.
    std::uint64_t bounce_rays = 0;
    VisibilityStatistics visibility;
    IrradianceStatistics irradiance;
    bool guided = false;
    std::size_t learned_bytes = 0;
};

/// Checks the outputs, then renders the frames that need it, in the caller's TBB arena.
JobStatistics run_job(const Scene& scene, const Job& job, const Log& log, const Control& control);

/// Runs the visibility pass that the job would run, into its cache, and renders nothing.
JobStatistics fill_cache(const Scene& scene, const Job& job, const Log& log, const Control& control);

}  // namespace lamplight
