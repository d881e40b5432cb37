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

struct RendererOptions {
    int camera = 0;              ///< Index into `Scene::cameras`.
    BlobStore* cache = nullptr;  ///< For the visibility result.
    /// Count shadow rays light by light, and trace the culled ones to find wrong ones. Slow.
    bool audit = false;
    Log log = ignore_log;
    Control control;
};

/// Renders the frames of one scene, keeping all that does not change between them.
/// It works in the caller's TBB arena. The scene must outlive it.
class Renderer {
public:
    /// Samples are taken in runs of this many. Splitting a render at multiples of it changes no pixel.
    static constexpr int sample_run = 16;

    /// Builds the ray-tracing scene and the lights, and runs or loads the visibility pass.
    Renderer(const Scene& scene, const RenderSettings& settings, RendererOptions options = {});
    ~Renderer();

    /// Poses the scene and runs the frame's pre-passes. No frame depends on those before it.
    void begin_frame(int frame);

    /// Adds the next `count` samples to every pixel of `film`. If interrupted, `film` is left as it was.
    void render(Film& film, int count);

    /// Where the irradiance records that the camera sees lie in the image, in pixels.
    std::vector<vec2> record_positions() const;

    std::uint64_t triangle_count() const;
    /// Emissive pieces and analytic lights; the background is not counted.
    std::vector<std::string> light_names() const;
    /// Totals since construction.
    ShadowRayCounts shadow_rays() const;
    /// Parallel to `light_names`; filled by an audit only.
    std::vector<ShadowRayCounts> shadow_rays_by_light() const;
    VisibilityStatistics visibility() const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace lamplight
