#include "integrators/path_budget.hpp"

namespace lamplight {
namespace {

/// For a vertex that brings all of the pixel's light. Roulette also breaks the strata of a run, so it pays
/// only where little light is at stake.
constexpr float primary_rays = 3;
constexpr float later_rays = 8;
constexpr float later_shadow_rays = 30;
constexpr float later_groups = 50;
constexpr float most_branches = 4;
constexpr float least_groups = 4;
constexpr float most_groups = 16;
/// A survivor of a harsher roulette would be a speck.
constexpr float least_ray_chance = 0.15F;

/// Where nothing has been learned, a path whose throughput has fallen below this plays roulette.
constexpr float roulette_throughput = 0.25F;
constexpr int steps_before_roulette = 8;
constexpr float least_survival = 0.05F;

float reflected(const Vertex& vertex, float irradiance) {
    return mean(vertex.path.throughput) * vertex.bsdf().reflectance() * irradiance / pi;
}

bool is_budgeted(const Wave& wave, const Vertex& vertex) {
    return !wave.brightness.empty() && vertex.cell != nullptr && vertex.bsdf().broad_share() > 0;
}

float share_of_pixel(const Wave& wave, const Vertex& vertex, float irradiance) {
    return reflected(vertex, irradiance) / wave.brightness[vertex.path.sample / wave.batch.run];
}

/// The estimates are of diffuse light, and may be far too low for a highlight.
float chance_of(float rays, const Vertex& vertex) {
    return std::min(1.0F, std::max(std::lerp(1.0F, least_ray_chance, vertex.bsdf().broad_share()), rays));
}

float survival_by_throughput(const Vertex& vertex) {
    const Path& path = vertex.path;
    if (path.bounces == 0 && path.steps < steps_before_roulette) return 1;
    const Bsdf& bsdf = vertex.bsdf();
    const float reflectance =
        is_black(bsdf.transmittance()) ? bsdf.broad_share() * (max_component(bsdf.albedo()) - 1) + 1 : 1;
    return std::clamp(max_component(path.throughput) * reflectance / roulette_throughput, least_survival,
                      1.0F);
}

}  // namespace

void estimate_brightness(const LightField& field, Wave& wave) {
    const std::uint32_t run = wave.batch.run;
    const float weight = 1 / static_cast<float>(run);
    wave.brightness.assign((wave.sums.size() + run - 1) / run, std::max(field.black_level, 1e-30F));
    for (std::size_t i = 0; i < wave.sums.size(); ++i)
        wave.brightness[i / run] += weight * mean(wave.sums[i].direct + wave.sums[i].indirect);
    for (const Vertex& vertex : wave.vertices) {
        if (vertex.cell != nullptr)
            wave.brightness[vertex.path.sample / run] += weight * reflected(vertex, vertex.cell->indirect);
    }
}

float bounce_rays(const Wave& wave, const Vertex& vertex) {
    if (!wave.batch.roulette) return 1;
    if (vertex.bsdf_rate < 1 && vertex.path.steps == 0) return vertex.bsdf_rate;
    if (!is_budgeted(wave, vertex)) return vertex.bsdf_rate * survival_by_throughput(vertex);
    const float share = share_of_pixel(wave, vertex, vertex.cell->indirect);
    if (!vertex.is_primary() || vertex.path.bounces_left <= 0)
        return vertex.bsdf_rate * chance_of(later_rays * share, vertex);
    // Never less than one: where direct light is calm, even a weak bounce is most of the noise. Whole
    // branches keep the strata of the run.
    return std::round(std::max(1.0F, std::min(most_branches, primary_rays * share)));
}

float light_chance(const Wave& wave, const Vertex& vertex, float irradiance) {
    return is_budgeted(wave, vertex)
               ? chance_of(later_shadow_rays * share_of_pixel(wave, vertex, irradiance), vertex)
               : 1;
}

float groups_to_weigh(const Wave& wave, const Vertex& vertex) {
    const float share = is_budgeted(wave, vertex) ? share_of_pixel(wave, vertex, vertex.cell->weight)
                                                  : 0.2F * mean(vertex.path.throughput);
    return std::min(least_groups + later_groups * share, most_groups);
}

}  // namespace lamplight
