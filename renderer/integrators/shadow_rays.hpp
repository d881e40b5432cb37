#pragma once

#include "core/statistics.hpp"
#include "integrators/context.hpp"
#include "integrators/wave.hpp"
#include "materials/see_through.hpp"

namespace lamplight {

/// A queue of shadow rays, each with the light that it brings if it is clear.
class ShadowRays {
public:
    /// Stands for the environment, which is not one of the lights.
    static constexpr std::uint32_t no_light = ~std::uint32_t{0};

    explicit ShadowRays(const RenderContext& context) : context_{context}, transmittance_{context.world} {}

    void add(const Ray& ray, Passage passage, const Path& path, std::uint32_t light, const Color& brought) {
        rays_.push_back(ray);
        passages_.push_back(passage);
        cargoes_.push_back({brought, path.sample, light, path.bounces == 0});
    }
    /// A ray that was proven useless. An audit traces it anyway.
    void cull(const Ray& ray, const Path& path, std::uint32_t light, Wave& wave, RayTally& tally) const;

    /// Empties the queue into the wave's sums.
    void trace(Traversal traversal, Wave& wave, RayTally& tally);

private:
    struct Cargo {
        Color brought;
        std::uint32_t sample;
        std::uint32_t light;
        bool direct;
    };

    void count(std::uint32_t light, const ShadowRayCounts& ray, RayTally& tally) const;

    const RenderContext& context_;
    Transmittance transmittance_;
    std::vector<Ray> rays_;
    std::vector<Passage> passages_;
    std::vector<Cargo> cargoes_;
};

}  // namespace lamplight
