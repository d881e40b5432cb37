#include "integrators/light_samplers.hpp"

#include <numeric>

#include "integrators/path_budget.hpp"

namespace lamplight {
namespace {

/// Of a cell's shortlist, for each primary vertex. A larger patch weighs its whole list, at less cost to
/// each.
constexpr float primary_groups_weighed = 12;
constexpr std::size_t least_patch_for_whole_list = 4;
/// A shorter list is weighed as soon.
constexpr std::size_t least_list_to_shorten = 12;

bool uses_tree(const RenderSettings& settings) {
    return settings.light_sampler == LightSampling::tree ||
           (settings.light_sampler == LightSampling::automatic && settings.culling == Switch::off);
}

/// The most lights to draw at a primary vertex. Where paths go on, they cost more and bring noise of their
/// own.
float primary_draws(const LightSet& lights, const Vertex& vertex) {
    if (vertex.path.bounces_left > 0) return 4;
    return lights.are_simple() ? 16 : 10;
}

/// Keyed by the light, so that skipping one shifts nothing for the others.
Sequence point_on(std::uint32_t light, const Vertex& vertex) {
    return vertex.path.sequence.fork(Use::light).fork(light);
}

}  // namespace

LightSampler make_light_sampler(const RenderContext& context) {
    if (context.settings.light_sampler == LightSampling::all) return AllLights{};
    if (uses_tree(context.settings)) return TreeOfLights{};
    return WeighedLights{context.lights};
}

float light_rate(const RenderContext& context, const Weighing& weighing, std::uint32_t light) {
    if (context.settings.light_sampler == LightSampling::all) return 1;
    if (uses_tree(context.settings))
        return context.lights.tree().chance(weighing.patch.center, weighing.patch.normal, light);
    return weighing.rate(context.lights, light);
}

std::uint32_t AllLights::choose(const LightRequest& request) const {
    return simd::dispatch([&] {
        const std::span<const LightGroup> groups = request.context.lights.groups();
        std::uint32_t saved = 0;
        for (std::uint32_t group = 0; group < groups.size(); ++group) {
            const auto [possible, certain] = groups[group].reach(request.weighing.patch);
            if (possible == 0) continue;
            const unsigned listed = listed_members(request.lists, group);
            // A hidden light is sampled only to learn whether it would have cost a ray, if that is in doubt.
            const unsigned counted = request.context.audit ? 0 : certain & ~listed;
            saved += std::popcount(counted);
            for (unsigned lanes = possible & ~counted; lanes != 0; lanes &= lanes - 1) {
                const std::uint32_t light = 8 * group + std::countr_zero(lanes);
                request.draws.push_back({request.members[0], light,
                                         static_cast<float>(listed >> light % 8 & 1), 1,
                                         point_on(light, request.leader())});
            }
        }
        return saved;
    });
}

std::uint32_t TreeOfLights::choose(const LightRequest& request) const {
    const Patch& patch = request.weighing.patch;
    const Sequence& sequence = request.leader().path.sequence;
    const auto [light, chance] =
        request.context.lights.tree().pick(patch.center, patch.normal, sequence.fork(Use::choice).number());
    if (chance > 0)
        request.draws.push_back({request.members[0], light, chance, chance, sequence.fork(Use::light)});
    return 0;
}

void WeighedLights::weigh(const LightRequest& request, unsigned run) {
    const RenderContext& context = request.context;
    const Vertex& leader = request.leader();
    Weighing& weighing = request.weighing;
    const auto draws = [&](float irradiance) {
        return leader.is_primary() ? request.wave.batch.draws.value_or(primary_draws(context.lights, leader))
                                   : light_chance(request.wave, leader, irradiance);
    };

    std::span<const ShortlistEntry> shortlist;
    if (leader.cell != nullptr && context.settings.light_sampler == LightSampling::automatic) {
        weighing.factors = context.field->factors_of(*leader.cell);
        // What a surface mirrors is not what lights the cell most.
        const bool broad = weighing.patch.gloss.head_on == 0 || !leader.is_primary();
        if (broad && request.members.size() < least_patch_for_whole_list &&
            LightWeights::entries_of(request.lists) >= least_list_to_shorten &&
            !LightWeights::is_long(request.lists, true))
            shortlist = context.field->shortlist_of(*leader.cell);
    }
    if (shortlist.empty()) {
        weights_.weigh_all(weighing, request.lists, leader.is_primary());
        weighing.scale = weights_.apportion(draws(weights_.total()), run);
    } else {
        const float groups = leader.is_primary()
                                 ? primary_groups_weighed * static_cast<float>(request.members.size())
                                 : groups_to_weigh(request.wave, leader);
        weights_.weigh_shortlist(weighing, request.lists, shortlist, groups,
                                 leader.path.sequence.fork(Use::shortlist).number());
        weights_.apportion(draws(weights_.total()), run);
        // MIS must not depend on which groups happened to be weighed.
        weighing.scale = draws(leader.cell->weight) / leader.cell->weight;
    }
}

std::uint32_t WeighedLights::choose(const LightRequest& request) {
    const unsigned run = request.leader().is_primary() ? std::bit_ceil(request.wave.batch.run) : 1;
    weigh(request, run);

    lay_combs(request);
    simd::dispatch([&] { draw(request, run); });
    return 0;
}

/// The shifts are uniform, so a counting sort leaves few out of order.
void WeighedLights::lay_combs(const LightRequest& request) {
    const std::size_t count = request.members.size();
    const auto comb_of = [&](std::uint32_t i) {
        return LightWeights::Comb{request.wave.vertices[i].path.sequence.fork(Use::choice).number(), i};
    };
    combs_.resize(count);
    if (count == 1) {
        combs_[0] = comb_of(request.members[0]);
        return;
    }
    const auto bucket_of = [&](const LightWeights::Comb& comb) {
        return static_cast<std::size_t>(comb.shift * static_cast<float>(4 * count));
    };
    unsorted_.resize(count);
    std::ranges::transform(request.members, unsorted_.begin(), comb_of);
    bucket_ends_.assign(4 * count + 1, 0);
    for (const auto& comb : unsorted_) ++bucket_ends_[bucket_of(comb)];
    std::partial_sum(bucket_ends_.begin(), bucket_ends_.end(), bucket_ends_.begin());
    for (const auto& comb : unsorted_) combs_[--bucket_ends_[bucket_of(comb)]] = comb;
    for (std::size_t i = 1; i < count; ++i) {
        for (std::size_t j = i; j > 0 && combs_[j].shift < combs_[j - 1].shift; --j)
            std::swap(combs_[j], combs_[j - 1]);
    }
}

void WeighedLights::draw(const LightRequest& request, unsigned run) const {
    const std::span<const Vertex> vertices = request.wave.vertices;
    const Weighing& weighing = request.weighing;
    weights_.draw(combs_, [&](std::uint32_t index, const LightWeights::Row& row, int lane, float offset) {
        const Vertex& vertex = vertices[index];
        const float rate = row.rates[lane];
        if (row.of_clusters) {
            const vec3 normal = vertex.bsdf().is_translucent() ? vec3{0} : vertex.bsdf().horizon();
            const auto [light, chance] = weights_.pick_in_cluster(row, lane, vertex.eye(), normal,
                                                                  std::min(offset / rate, almost_one));
            if (chance > 0)
                request.draws.push_back({index, light, rate * chance,
                                         weighing.rate(request.context.lights, light),
                                         point_on(light, vertex)});
            return;
        }
        // The samples of a run that take one light get consecutive points, which are spread over it.
        const std::uint32_t light = 8 * row.group + lane;
        const auto quota = static_cast<std::uint32_t>(std::ceil(rate * static_cast<float>(run)));
        Sequence point = point_on(light, vertex);
        point.index = (point.index >> std::countr_zero(run)) * quota +
                      static_cast<std::uint32_t>(offset * static_cast<float>(run));
        request.draws.push_back(
            {index, light, rate * row.chance, weighing.rate_of_weight(row.weights[lane]), point});
    });
}

}  // namespace lamplight
