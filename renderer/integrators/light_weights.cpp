#include "integrators/light_weights.hpp"

namespace lamplight {
namespace {

using simd::Float8;

/// Groups that are worth weighing one by one. Many vertices share the work for a primary patch.
constexpr std::size_t most_primary_groups = 768;
constexpr std::size_t most_later_groups = 256;
/// Beyond that, a primary patch clusters the lights that lie within this angle of each other.
constexpr float cluster_angle = 0.4F;

/// A light that leaves the others less than this part of the weight may yet be hidden, as the sun is indoors.
/// It gets these odds against them instead.
constexpr float extreme_rest = 1e-3F;
constexpr float extreme_odds = 15;
/// No light gets less than this part of an even share, so that none is starved. More would be noise: the comb
/// gives an almost exact sum only while the rates are in proportion to the light.
constexpr float even_share = 1e-3F;
/// In samples of a run. Too few harm more than too many, so they are mostly rounded up.
constexpr float least_quota = 0.5F;
constexpr float quota_rounding = 0.75F;

/// About the light that the patch reflects from each of a group, before any factor.
[[gnu::always_inline]] inline Float8 importance_of(const Weighing& weighing, const LightSet& lights,
                                                   std::uint32_t group, unsigned members) {
    LAMPLIGHT_ASSERT(group < lights.groups().size());
    const LightGroup& table = lights.groups()[group];
    const Patch& patch = weighing.patch;
    Float8 weights = simd::keep(
        patch.gloss.head_on > 0 ? table.importance<true>(patch) : table.importance<false>(patch), members);
    if (lights.profiled().empty()) return weights;
    for (unsigned lanes = lights.profiled()[group] & simd::bits(weights > 0); lanes != 0;
         lanes &= lanes - 1) {
        const int lane = std::countr_zero(lanes);
        weights[lane] *= lights.beam_weight(8 * group + lane, patch.center);
    }
    return weights;
}

}  // namespace

[[gnu::noinline]] float Weighing::importance(const LightSet& lights, std::uint32_t light) const {
    return simd::dispatch(
        [&]() -> float { return importance_of(*this, lights, light / 8, 1U << light % 8)[light % 8]; });
}

float Weighing::rate(const LightSet& lights, std::uint32_t light) const {
    if (factors.empty()) return rate_of_weight(importance(lights, light));
    const auto entry = std::ranges::lower_bound(factors, light / 8, {}, &LightFactors::group);
    return rate_of_weight(importance(lights, light) *
                          (entry->group == light / 8 ? *entry : factors.back()).values()[light % 8]);
}

std::size_t LightWeights::entries_of(Lists lists) {
    std::size_t entries = 0;
    for (const LightList list : lists) entries += list.size();
    return entries;
}

bool LightWeights::is_long(Lists lists, bool primary) {
    return entries_of(lists) > (primary ? most_primary_groups : most_later_groups);
}

void LightWeights::weigh_all(const Weighing& weighing, Lists lists, bool primary) {
    if (!is_long(lists, primary)) {
        start(lists, entries_of(lists));
        add_list(weighing, joined(lists), 1);
    } else {
        lights_.tree(LightTree::Order::kept)
            .cut(weighing.patch, primary ? cluster_angle : infinity, lists, cut_);
        start(lists, cut_.groups.size() + (cut_.clusters.size() + 7) / 8);
        add_clusters(weighing.factors.empty() ? 1 : weighing.factors.back().values()[0]);
        add_list(weighing, cut_.groups, 1);
    }
    sum_up();
}

void LightWeights::weigh_shortlist(const Weighing& weighing, Lists lists,
                                   std::span<const ShortlistEntry> shortlist, float count, float u) {
    start(lists, entries_of(lists));
    bool takes_others = false;
    simd::dispatch([&] {
        // A comb again. The last entry stands for all other groups.
        float to_tooth = u;
        for (const auto& [factors, share] : shortlist) {
            const float chance = std::min(count * share, 1.0F);
            if ((to_tooth -= chance) >= 0) continue;
            to_tooth += 1;
            takes_others = factors.group == LightFactors::others;
            const unsigned members = takes_others ? 0 : listed_members(lists, factors.group);
            if (members == 0) continue;
            rows_[row_count_++] =
                Row{.weights = importance_of(weighing, lights_, factors.group, members) * factors.values(),
                    .group = factors.group,
                    .chance = chance};
        }
    });
    if (takes_others)
        add_list(weighing, joined(lists), std::min(count * shortlist.back().share, 1.0F), shortlist);
    sum_up();
}

void LightWeights::start(Lists lists, std::size_t most_rows) {
    lists_ = lists;
    row_count_ = 0;
    if (rows_.size() < most_rows) rows_.resize(most_rows);
}

LightList LightWeights::joined(Lists lists) {
    LightList all = lists[0];
    for (const LightList list : lists.subspan(1)) {
        spare_.clear();
        auto other = list.begin();
        for (auto entry : all) {
            while (other != list.end() && other->group() < entry.group()) spare_.push_back(*other++);
            if (other != list.end() && other->group() == entry.group()) entry.bits |= other++->bits;
            spare_.push_back(entry);
        }
        spare_.insert(spare_.end(), other, list.end());
        joined_.swap(spare_);
        all = joined_;
    }
    return all;
}

void LightWeights::add_list(const Weighing& weighing, LightList list, float chance,
                            std::span<const ShortlistEntry> except) {
    simd::dispatch([&] {
        const Weighing local = weighing;
        const std::size_t first = row_count_;
        auto excepted = except.begin();
        for (const auto entry : list) {
            if (!except.empty()) {
                while (excepted->factors.group < entry.group()) ++excepted;
                if (excepted->factors.group == entry.group()) continue;
            }
            Row& row = rows_[row_count_++];
            row.weights = importance_of(local, lights_, entry.group(), entry.members());
            std::tie(row.group, row.chance, row.of_clusters) = std::tuple{entry.group(), chance, false};
        }
        // A loop apart, so that the long chains of several groups above can overlap.
        if (local.factors.empty()) return;
        auto learned = local.factors.begin();
        for (Row& row : std::span{rows_}.subspan(first, row_count_ - first)) {
            while (learned->group < row.group) ++learned;
            row.weights *= (learned->group == row.group ? *learned : local.factors.back()).values();
        }
    });
}

void LightWeights::add_clusters(float factor) {
    for (std::uint32_t i = 0; i < cut_.clusters.size(); ++i) {
        if (i % 8 == 0) rows_[row_count_++] = Row{.group = i / 8, .of_clusters = true};
        rows_[row_count_ - 1].weights[i % 8] = factor * cut_.clusters[i].importance;
    }
}

LightPick LightWeights::pick_in_cluster(const Row& row, int lane, const vec3& point, const vec3& normal,
                                        float u) const {
    return lights_.tree(LightTree::Order::kept)
        .pick(point, normal, u, lists_, cut_.clusters[8 * row.group + lane].node);
}

void LightWeights::sum_up() {
    simd::dispatch([&] {
        Float8 sums{};
        Float8 greatest{};
        simd::Mask8 counts{};
        for (Row& row : std::span{rows_}.first(row_count_)) {
            // A row that was weighed by luck stands for those that were not.
            row.rates = row.weights * (1 / row.chance);
            sums += row.rates;
            greatest = simd::max(greatest, row.rates);
            counts -= row.rates > 0;
        }
        total_ = simd::running_sum(sums)[7];
        greatest_ = simd::greatest(greatest);
        count_ = simd::running_sum(__builtin_convertvector(counts, Float8))[7];
        LAMPLIGHT_ASSERT(std::isfinite(total_));
    });
}

float LightWeights::apportion(float draws, unsigned run) {
    if (count_ == 0) return 0;
    return simd::dispatch([&]() -> float {
        const std::span<Row> rows = std::span{rows_}.first(row_count_);
        float total = total_;
        float cap = greatest_;
        if (count_ > 1 && cap > (1 - extreme_rest) * total) {
            Float8 sums{};
            for (const Row& row : rows) sums += row.rates < cap ? row.rates : Float8{};
            const float rest = simd::running_sum(sums)[7];
            cap = rest * (draws > 1 ? draws - 1 : extreme_odds);
            total = rest + cap;
        }
        const float scale = draws / total;
        const Float8 least = Float8{} + even_share * draws / count_;
        const Float8 most = Float8{} + std::min(cap * scale, 1.0F);
        const auto samples = static_cast<float>(run);
        for (Row& row : rows) {
            row.rates = row.rates > 0 ? simd::max(simd::min(row.rates * scale, most), least) : Float8{};
            if (run == 1) continue;
            const Float8 due = row.rates * samples;
            const Float8 whole =
                __builtin_convertvector(__builtin_convertvector(due + quota_rounding, simd::Mask8), Float8);
            row.rates = due >= least_quota ? whole / samples : row.rates;
        }
        return scale;
    });
}

}  // namespace lamplight
