/// How many rays a vertex is worth. The best number is in proportion to what they are expected to add to the
/// pixel, relative to the pixel, and to the root of their variance over their cost (Rath et al., "EARS",
/// 2022). The first comes from the light field, as in Vorba and Krivanek (2016). The second is taken as one
/// constant for each kind of ray: a cell's few samples would miss the rare light that decides it.
#pragma once

#include "integrators/vertex.hpp"

namespace lamplight {

class PathBudget {
public:
    static constexpr int most_branches = RunSampler::branches;

    /// Knows nothing, so paths go by their throughput alone.
    PathBudget() = default;
    /// `pixel` is about the radiance of the pixel.
    explicit PathBudget(float pixel) : scale_{pixel > 0 ? 1 / pixel : 0} {}

    /// About what the rays from `vertex` will bring.
    static float expected_indirect(const Vertex& vertex) {
        return vertex.cell != nullptr ? reflected(vertex, vertex.cell->indirect) : 0;
    }

    bool knows(const Vertex& vertex) const {
        return scale_ > 0 && vertex.cell != nullptr && vertex.bsdf.broad_share() > 0;
    }

    /// How many bounce rays a path's first vertex is worth. Never less than one: where direct light is calm,
    /// even a weak bounce is most of the noise.
    float branches(const Vertex& vertex) const {
        if (!knows(vertex)) return 1;
        return std::clamp(first_rays * share_of_pixel(vertex) * (1 - vertex.cached), 1.0F,
                          float{most_branches});
    }
    /// The chance of one from a later vertex that it `knows`.
    float survival(const Vertex& vertex) const {
        return chance_of(later_rays * share_of_pixel(vertex), vertex);
    }
    /// The chance of a shadow ray there, if the lights give about `irradiance`.
    float light_chance(const Vertex& vertex, float irradiance) const {
        return knows(vertex) ? chance_of(shadow_rays * scale_ * reflected(vertex, irradiance), vertex) : 1;
    }

private:
    /// For a vertex that brings all of the pixel's light. Roulette also breaks the strata of a run, so it
    /// pays only where little light is at stake. Twice these are as efficient, but give a denoiser fewer
    /// samples.
    static constexpr float first_rays = 3;
    static constexpr float later_rays = 8;
    static constexpr float shadow_rays = 30;
    /// A survivor of a harsher roulette would be a speck.
    static constexpr float least_chance = 0.15F;

    static float reflected(const Vertex& vertex, float irradiance) {
        return mean(vertex.throughput) * vertex.bsdf.reflectance() * irradiance / pi;
    }
    float share_of_pixel(const Vertex& vertex) const { return scale_ * expected_indirect(vertex); }

    /// The estimates are of diffuse light, and may be far too low for a highlight.
    static float chance_of(float rays, const Vertex& vertex) {
        return std::min(1.0F, std::max(std::lerp(1.0F, least_chance, vertex.bsdf.broad_share()), rays));
    }

    float scale_ = 0;
};

}  // namespace lamplight
