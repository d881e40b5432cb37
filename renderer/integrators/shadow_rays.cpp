#include "integrators/shadow_rays.hpp"

namespace lamplight {

void ShadowRays::count(std::uint32_t light, const ShadowRayCounts& ray, RayTally& tally) const {
    tally.shadow_rays += ray;
    if (!context_.audit || light == no_light) return;
    tally.by_light.resize(context_.lights.size());
    tally.by_light[light] += ray;
}

void ShadowRays::cull(const Ray& ray, const Path& path, std::uint32_t light, Wave& wave,
                      RayTally& tally) const {
    ++wave.sums[path.sample].culled;
    count(light, {.culled = 1, .wrongly_culled = context_.audit && !context_.world.occluded(ray) ? 1U : 0U},
          tally);
}

void ShadowRays::trace(Traversal traversal, Wave& wave, RayTally& tally) {
    const std::span<const Color> passed = transmittance_.along(rays_, passages_, traversal);
    for (std::size_t i = 0; i < passed.size(); ++i) {
        const auto& [brought, sample, light, direct] = cargoes_[i];
        const unsigned blocked = is_black(passed[i]) ? 1 : 0;
        wave.watch(sample, rays_[i], infinity);
        ++wave.sums[sample].traced;
        wave.sums[sample].blocked += blocked;
        count(light, {.traced = 1, .blocked = blocked}, tally);
        if (blocked != 0) continue;
        int group = 0;
        if (wave.batch.groups > 0)
            group =
                light == no_light ? context_.world.scene().background.group : context_.lights.group_of(light);
        wave.add_light(sample, direct, group, brought * passed[i]);
    }
    rays_.clear();
    passages_.clear();
    cargoes_.clear();
}

}  // namespace lamplight
