#include "integrators/scatter.hpp"

#include "integrators/path_budget.hpp"

namespace lamplight {
namespace {

/// Even a stack of panes ends somewhere.
constexpr int most_panes = 256;
/// Up to this many surfaces deep, a choice between reflection and transmission would leave grain.
constexpr int steps_by_both_lobes = 2;

}  // namespace

void Scatter::operator()(Wave& wave) {
    simd::dispatch([&] {
        if (wave.batch.roulette && context_.field != nullptr && context_.field->guides)
            estimate_brightness(*context_.field, wave);
        split(wave);
        sample_directions(wave);
    });
}

void Scatter::sample_directions(Wave& wave) {
    const std::span<const vec2> points =
        points_.draw(branches_, [](const Branch& branch) { return branch.sequence.fork(Use::direction); });

    const Vertex* aimed = nullptr;
    for (std::size_t i = 0; i < branches_.size(); ++i) {
        const auto& [index, weight, sequence] = branches_[i];
        const Vertex& vertex = wave.vertices[index];
        const bool shares_patch =
            aimed != nullptr && vertex.weighing == aimed->weighing && vertex.weighing != Departure::unsampled;
        if (aimed != &vertex && !shares_patch) guide_.aim(context_.field, vertex);
        aimed = &vertex;
        leave(context_, vertex, guide_.sample(vertex.bsdf(), points[i], sequence.fork(Use::lobe).number()),
              weight, sequence, wave.paths);
    }
}

void Scatter::split(Wave& wave) {
    branches_.clear();
    wave.paths.clear();
    for (std::uint32_t index = 0; index < wave.vertices.size(); ++index) {
        const Vertex& vertex = wave.vertices[index];
        if (wave.batch.roulette && vertex.is_primary() && vertex.path.steps < steps_by_both_lobes &&
            !vertex.bsdf().is_non_specular()) {
            leave_sharply(context_, vertex, wave.paths);
            continue;
        }
        const Sequence& sequence = vertex.path.sequence;
        const float rays = bounce_rays(wave, vertex);
        if (rays <= 1) {
            if (rays == 1 || sequence.fork(Use::roulette).number() < rays)
                branches_.push_back({index, 1 / rays, sequence});
            continue;
        }
        // The branches of a run are stratified together.
        const auto count = static_cast<std::uint32_t>(rays);
        const std::uint32_t key = sequence.fork(Use::roulette).fork(count).key;
        for (std::uint32_t i = 0; i < count; ++i)
            branches_.push_back({index, 1 / rays, {key, count * sequence.index + i}});
    }
}

void leave(const RenderContext& context, const Vertex& vertex, const BsdfSample& sample, float weight,
           Sequence sequence, std::vector<Path>& paths) {
    const Path& old = vertex.path;
    const Bsdf& bsdf = vertex.bsdf();
    const bool straight = sample.kind == BsdfSample::Kind::straight;
    const bool spread = sample.kind == BsdfSample::Kind::spread;
    const Color throughput = old.throughput * sample.weight * weight;
    if (is_black(throughput) || old.steps - old.bounces >= most_panes) return;
    LAMPLIGHT_ASSERT(!spread || sample.pdf > 0);

    const vec3 direction = straight ? old.ray.direction : sample.direction;
    // Three panes have six surfaces, and a gem many more. They would use up the bounces meant for light.
    const bool in_glass =
        glm::dot(direction, bsdf.horizon()) < 0 || (bsdf.refracts() && !vertex.surface.front);
    if (old.bounces_left < 0 && (spread || !in_glass)) return;
    if (!vertex.can_leave(context.world, direction)) return;

    Path& path = paths.emplace_back(old);
    // The far plane holds behind a pane too.
    const float far =
        straight ? std::max(old.ray.far - glm::distance(old.ray.origin, vertex.surface.position), 0.0F)
                 : infinity;
    path.ray = {vertex.origin_towards(direction), direction, 0, far, old.ray.time};
    path.sequence = sequence.fork(Use::next_step);
    path.throughput = throughput;
    path.showing = bsdf.shows_image() ? old.showing * std::min(weight, 1.0F) : 0;
    ++path.steps;
    if (old.passage == Passage::rebound) path.passage = Passage::clear;
    if (straight) return;

    path.departure = {vertex.eye(), vertex.bsdf_rate * sample.pdf,
                      spread ? vertex.weighing : Departure::unsampled};
    path.submerged = vertex.leads_inside(direction);
    if (!in_glass) {
        ++path.bounces;
        --path.bounces_left;
    }
    if (spread) {
        path.sharpness = Sharpness::scattered;
        path.passage =
            context.settings.glass == Glass::clear && !path.submerged ? Passage::clear : Passage::exact;
        // A lobe covers about the inverse of its density, and a matte one has 1/4.
        path.cone.spread += RayCone::diffuse_spread / std::sqrt(std::max(4 * sample.pdf, 1.0F));
    } else {
        path.sharpness = std::max(path.sharpness, Sharpness::mirrored);
        if (bsdf.is_slab() && !vertex.surface.front) path.passage = Passage::rebound;
    }
}

void leave_sharply(const RenderContext& context, const Vertex& vertex, std::vector<Path>& paths) {
    const Path& path = vertex.path;
    const std::array<BsdfSample, 2> lobes = vertex.bsdf().sharp_lobes();
    const float total = mean(lobes[0].weight + lobes[1].weight);
    if (!(total > 0)) return;
    if (path.steps >= steps_by_both_lobes) {
        const BsdfSample& lobe =
            lobes[path.sequence.fork(Use::lobe).number() * total < mean(lobes[0].weight) ? 0 : 1];
        if (!is_black(lobe.weight))
            leave(context, vertex, lobe, total / mean(lobe.weight), path.sequence, paths);
        return;
    }
    for (std::uint32_t i = 0; i < 2; ++i) {
        const std::size_t before = paths.size();
        leave(context, vertex, lobes[i], 1, path.sequence.fork(Use::lobe).fork(i), paths);
        if (paths.size() > before) paths.back().showing *= mean(lobes[i].weight) / total;
    }
}

}  // namespace lamplight
