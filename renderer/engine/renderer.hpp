#pragma once

#include <memory>
#include <span>

#include "core/blob_store.hpp"
#include "core/control.hpp"
#include "core/error.hpp"
#include "engine/pixels.hpp"
#include "scene/scene.hpp"

namespace lamplight {

struct RendererOptions {
    int camera = 0;              ///< Index into `Scene::cameras`.
    BlobStore* cache = nullptr;  ///< For the pre-passes.
    /// Count shadow rays light by light, and trace the culled ones to find wrong ones. Slow.
    bool audit = false;
    Control control;
    /// If there are any, the pre-passes serve them and not the camera.
    std::span<const Sensor> sensors;
    /// Whether the irradiance cache also smooths the matte surfaces in view. A denoiser does that for less,
    /// and
    /// those records do not keep light groups apart.
    bool records = true;
    bool packets = true;  ///< Otherwise every ray is traced alone.
};

struct RendererStatistics {
    std::uint64_t triangles = 0;
    std::size_t lights = 0;  ///< Emissive pieces and analytic lights; the background is not counted.
    RayTally rays;           ///< Of all calls of `Renderer::render`.
    VisibilityStatistics visibility;
    IrradianceStatistics irradiance;
    bool guided = false;
    std::size_t learned_bytes = 0;
};

/// Takes a scene from frame to frame, and keeps all that does not change between them: the world, the lights
/// and the pre-passes. It works in the caller's TBB arena. The scene must outlive it.
class Renderer {
public:
    /// Builds the ray-tracing scene and the lights.
    Renderer(const Scene& scene, const RenderSettings& settings, RendererOptions options = {});
    ~Renderer();

    /// Warns of the lights that can light nothing.
    void check_lights(const Log& log) const;
    /// A rough picture of the whole view at any size, with layers. It needs no pre-pass, and ends the frame.
    Film sketch(int frame, ivec2 size, int samples);

    /// Runs or loads the pre-passes that serve every frame, unless that has been done.
    void prepare();
    /// Prepares, poses the scene and runs the frame's own pre-passes. No frame depends on those before it.
    const PosedFrame& begin_frame(int frame);
    /// The one that was last begun.
    const PosedFrame& frame() const;

    /// `count` more samples than `film.samples` in that frame, as `sample_pixels` takes them.
    bool render(Film& film, int count, std::span<const PixelWindow> regions, double seconds = infinity);
    void render(Film& film, int count) { render(film, count, {&film.window, 1}); }

    RendererStatistics statistics() const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace lamplight
