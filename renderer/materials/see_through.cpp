#include "materials/see_through.hpp"

#include <algorithm>

namespace lamplight {
namespace {

/// The two faces of a sheet count once.
float coverage_towards(const World& world, const Hit& hit, const vec3& direction) {
    if (world.is_averted_twin(hit, direction)) return 0;
    return coverage_at(world.scene(), world.parts()[hit.shape], hit.triangle, hit.weights);
}

}  // namespace

void find_hits(const World& world, std::span<const Ray> rays, std::span<const Sequence> chances,
               Traversal traversal, std::span<Hit> hits) {
    const auto stops = [&](std::size_t ray, const Hit& hit) {
        const float coverage = coverage_towards(world, hit, rays[ray].direction);
        // Keyed by the triangle, so the answer is the same whenever and however often it is asked.
        return coverage >= 1 ||
               (coverage > 0 && chances[ray].fork(hit.shape).fork(hit.triangle).number() < coverage);
    };
    const HitFilter filter = std::cref(stops);
    world.intersect(rays, hits, traversal, &filter);
    if (traversal == Traversal::single) world.prefetch_corners(hits);

    for (std::size_t i = 0; i < hits.size(); ++i) {
        if (hits[i].shape >= world.parts().size()) continue;
        hits[i] = world.facing(hits[i], rays[i].direction);
        const Hit overlay = world.overlay(hits[i], rays[i]);
        if (overlay && stops(i, overlay)) hits[i] = overlay;
    }
}

std::span<const Color> Transmittance::along(std::span<const Ray> rays, std::span<const Passage> passages,
                                            Traversal traversal) {
    crossings_.clear();
    const auto stops = [&](std::size_t ray, const Hit& hit) {
        const float coverage = coverage_towards(world_, hit, rays[ray].direction);
        if (coverage >= 1 && world_.parts()[hit.shape].material->transmission == 0) return true;
        if (coverage > 0) crossings_.push_back({ray, hit, coverage});
        return false;
    };
    const HitFilter filter = std::cref(stops);
    blocked_.assign(rays.size(), 0);
    world_.occlude(rays, blocked_, traversal, &filter);

    passed_.resize(rays.size());
    for (std::size_t i = 0; i < rays.size(); ++i) passed_[i] = Color{blocked_[i] != 0 ? 0.0F : 1.0F};

    // Only the rays that arrive are worth shading panes for.
    std::erase_if(crossings_, [&](const Crossing& crossing) { return blocked_[crossing.ray] != 0; });
    std::ranges::sort(crossings_, {}, [](const Crossing& c) {
        return std::tuple{c.ray, c.hit.distance, c.hit.shape, c.hit.triangle};
    });
    for (const Crossing* last = nullptr; const Crossing& crossing : crossings_) {
        const auto& [ray, hit, coverage] = crossing;
        if (last != nullptr && last->ray == ray && hit.distance <= just_past(last->hit.distance)) continue;
        last = &crossing;
        Color through{0};
        if (world_.parts()[hit.shape].material->transmission > 0) {
            const vec3 direction = glm::normalize(rays[ray].direction);
            through = shade(world_.scene(), world_.surface(hit, direction), -direction, passages[ray])
                          .bsdf.transmittance();
        }
        passed_[ray] *= 1 - coverage + coverage * through;
    }
    return passed_;
}

}  // namespace lamplight
