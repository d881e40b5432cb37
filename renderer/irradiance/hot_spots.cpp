#include "irradiance/hot_spots.hpp"

namespace lamplight {
namespace {

constexpr int rays_a_light = 48;
constexpr std::size_t most_candidates = 96;
constexpr std::size_t most_cones = 12;
/// The strata find a spot that looks larger than this sine by themselves.
constexpr float greatest_sine = 0.5F;
/// All the cones' rays, for each of the hemisphere's, when the spots give all the light.
constexpr float cone_share = 0.5F;

}  // namespace

HotSpots::HotSpots(const World& world, const LightSet& lights) : world_{world} {
    for (const LightProfile& light : lights.profiles()) {
        if (light.bounds.intensity > 0) add_spots(light.bounds);
    }
}

void HotSpots::add_spots(const LightBounds& light) {
    const float angle = std::acos(std::min(light.normals.cosine, 1.0F)) + std::acos(light.cos_falloff);
    const float versine = light.two_sided ? 2 : 1 - std::cos(std::min(angle, pi));
    const Frame frame{light.normals.axis};
    const vec3 center = light.box.center();
    const float margin = 4 * shadow_clearance * max_component(glm::abs(center));
    std::vector<std::pair<float, vec3>> hits;
    for (std::uint32_t i = 0; i < rays_a_light; ++i) {
        const vec3 direction = frame.to_world(sample_cone(sobol(i, mix(0, 0)), versine));
        // From where the ray leaves the light's own box.
        const vec3 exits = (0.505F * light.box.size() + margin) / glm::max(glm::abs(direction), 1e-6F);
        const Hit hit = world_.intersect({center, direction, std::min({exits.x, exits.y, exits.z})});
        if (hit) hits.emplace_back(hit.distance, center + hit.distance * direction);
    }
    std::ranges::stable_sort(hits, {}, [](const auto& hit) { return hit.first; });

    // A beam's whole footprint is hot. Of a wide light's, the nearest part is.
    const bool is_beam = light.cos_falloff > 0;
    hits.resize(std::min<std::size_t>(hits.size(), is_beam ? rays_a_light : rays_a_light / 3));
    if (hits.empty()) return;
    Box bounds;
    for (const auto& hit : hits) bounds.extend(hit.second);
    float radius = 0;
    for (const auto& hit : hits) radius = std::max(radius, glm::distance(hit.second, bounds.center()));
    const float flux = light.intensity * 2 * pi * versine * static_cast<float>(hits.size()) / rays_a_light;
    if (radius > 0) spots_.push_back({bounds.center(), 1.25F * radius, flux});
}

float HotSpots::visible_share(const vec3& origin, const Spot& spot, const GuideCone& cone) const {
    constexpr std::uint32_t probes = 4;
    const float free = glm::distance(origin, spot.center) - spot.radius;
    float share = 0;
    for (std::uint32_t i = 0; i < probes; ++i) {
        const vec3 direction = Frame{cone.axis}.to_world(sample_cone(sobol(i, mix(0, 0)), cone.versine / 2));
        if (!world_.occluded({origin, direction, 0, free})) share += 1.0F / probes;
    }
    return share;
}

std::vector<GuideCone> HotSpots::cones(const vec3& origin, const vec3& normal) const {
    struct Candidate {
        float light;
        const Spot* spot;
        GuideCone cone;
    };
    const auto keep_brightest = [](std::vector<Candidate>& all, std::size_t count) {
        const auto end = all.begin() + static_cast<std::ptrdiff_t>(std::min(count, all.size()));
        std::ranges::partial_sort(all, end, std::greater{}, &Candidate::light);
        all.erase(end, all.end());
    };

    std::vector<Candidate> candidates;
    for (const Spot& spot : spots_) {
        const float distance = glm::distance(spot.center, origin);
        const float sine = std::max(spot.radius / distance, 2e-3F);
        const vec3 axis = (spot.center - origin) / distance;
        if (!(sine < greatest_sine) || glm::dot(axis, normal) <= -sine) continue;
        const float light = spot.flux * (glm::dot(axis, normal) + sine) / square(distance);
        candidates.push_back({light, &spot, {axis, 1 - std::sqrt(1 - square(sine)), 0}});
    }
    keep_brightest(candidates, most_candidates);
    for (Candidate& candidate : candidates)
        candidate.light *= visible_share(origin, *candidate.spot, candidate.cone);
    std::erase_if(candidates, [](const Candidate& candidate) { return !(candidate.light > 0); });
    keep_brightest(candidates, most_cones);

    float total = 0;
    for (const Candidate& candidate : candidates) total += candidate.light;
    std::vector<GuideCone> cones;
    cones.reserve(candidates.size());
    for (const auto& [light, spot, cone] : candidates)
        cones.push_back({cone.axis, cone.versine, cone_share * light / total});
    return cones;
}

}  // namespace lamplight
