#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/blob_store.hpp"
#include "core/control.hpp"
#include "core/error.hpp"
#include "core/statistics.hpp"
#include "film/film.hpp"
#include "scene/scene.hpp"

namespace lamplight {

struct LuxReading {
    double lux = 0;
    double error = 0;  ///< Standard.
};

struct RendererOptions {
    int camera = 0;              ///< Index into `Scene::cameras`.
    BlobStore* cache = nullptr;  ///< For the visibility result.
    /// Count shadow rays light by light, and trace the culled ones to find wrong ones. Slow.
    bool audit = false;
    Control control;
    /// If there are any, the pre-passes serve them and not the camera.
    std::span<const Sensor> sensors;
};

/// Renders the frames of one scene, keeping all that does not change between them.
/// It works in the caller's TBB arena. The scene must outlive it.
class Renderer {
public:
    /// Samples are taken in runs of this many. Splitting a render at multiples of it changes no pixel.
    static constexpr int sample_run = 16;

    /// Builds the ray-tracing scene and the lights.
    Renderer(const Scene& scene, const RenderSettings& settings, RendererOptions options = {});
    ~Renderer();

    /// A rough picture of the whole view at any size, with layers. It needs no pre-pass, and counts no rays.
    Film sketch(int frame, ivec2 size, int samples);

    /// Runs or loads the pre-passes that serve every frame, unless that has been done.
    void prepare();
    /// Prepares, poses the scene and runs the frame's own pre-passes. No frame depends on those before it.
    void begin_frame(int frame);

    /// Brings the pixels of `regions` to `count` more samples than `film.samples`, and then raises that.
    /// Returns false if it has paused after `seconds`. After a pause or an interruption each pixel holds
    /// whole runs, and the same call goes on from there.
    bool render(Film& film, int count, std::span<const PixelWindow> regions, double seconds = infinity);
    void render(Film& film, int count) { render(film, count, {&film.window, 1}); }

    /// `PixelFeatures::emitted` alone, as the mean of `samples` in whole runs.
    std::vector<Color> emission_in_view(std::span<const ivec2> pixels, int samples, PixelFilter filter) const;

    /// For each point of the sensors in turn, from the settings' samples.
    std::vector<LuxReading> read_sensors();

    /// Along the view axis, to the surface at the centre of each pixel; 0 where there is none.
    std::vector<float> depths(const PixelWindow& window) const;
    /// Where the irradiance records that the camera sees lie in the image, in pixels.
    std::vector<vec2> record_positions() const;

    /// Warns of those that can light nothing.
    void check_lights(const Log& log) const;

    std::uint64_t triangle_count() const;
    /// Emissive pieces and analytic lights; the background is not counted.
    std::vector<std::string> light_names() const;
    /// Totals since construction.
    ShadowRayCounts shadow_rays() const;
    /// Parallel to `light_names`; filled by an audit only.
    std::vector<ShadowRayCounts> shadow_rays_by_light() const;
    VisibilityStatistics visibility() const;
    /// Of what has been learned.
    std::size_t learned_bytes() const;
    bool guides() const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace lamplight
