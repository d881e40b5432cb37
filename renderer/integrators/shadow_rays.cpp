#include "integrators/shadow_rays.hpp"

#include "materials/shading.hpp"

namespace lamplight {
namespace {

/// A packet with fewer rays is slower than its rays alone.
constexpr std::size_t least_packet = 4;

}  // namespace

ShadowTally& ShadowTally::operator+=(const ShadowTally& other) {
    total += other.total;
    by_light.resize(std::max(by_light.size(), other.by_light.size()));
    for (std::size_t i = 0; i < other.by_light.size(); ++i) by_light[i] += other.by_light[i];
    return *this;
}

ShadowRays::ShadowRays(const RenderContext& context) : world_{context.world} {
    if (context.audit) tally_.by_light.resize(context.lights.size());
}

void ShadowRays::settle(const Ray& ray, const Contribution& contribution, bool blocked) {
    if (!blocked) {
        Color light = contribution.light;
        if (world_.has_see_through()) {
            const Color passed = transmittance_along(world_, ray, contribution.passes_glass);
            light *= passed;
            blocked = is_black(passed);
        }
        *contribution.sum += light;
        if (contribution.group_sum != nullptr) *contribution.group_sum += light;
    }
    const ShadowRayCounts one{.traced = 1, .blocked = blocked ? 1U : 0U};
    tally_.total += one;
    if (contribution.source < tally_.by_light.size()) tally_.by_light[contribution.source] += one;
}

void ShadowRays::flush() {
    if (queued_ < least_packet) {
        for (std::size_t i = 0; i < queued_; ++i) trace(rays_[i], contributions_[i]);
    } else {
        const unsigned blocked = world_.occluded(std::span{rays_}.first(queued_));
        for (std::size_t i = 0; i < queued_; ++i)
            settle(rays_[i], contributions_[i], (blocked >> i & 1) != 0);
    }
    queued_ = 0;
}

void ShadowRays::cull(const Ray& ray, std::uint32_t light) {
    const bool audited = light < tally_.by_light.size();
    const ShadowRayCounts one{.culled = 1, .wrongly_culled = audited && !world_.occluded(ray) ? 1U : 0U};
    tally_.total += one;
    if (audited) tally_.by_light[light] += one;
}

}  // namespace lamplight
