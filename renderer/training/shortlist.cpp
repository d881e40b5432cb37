#include "training/shortlist.hpp"

namespace lamplight {
namespace {

constexpr std::size_t points_weighed = 8;
constexpr std::size_t longest_shortlist = 24;
/// Of the others together. The cell's points may all have missed a light.
constexpr float least_other_share = 0.003F;
constexpr float doubt_share = 0.3F;

}  // namespace

LightWeights::Lists lists_at(const RenderContext& context, const SurfacePoint& point,
                             std::vector<LightList>& storage) {
    storage.clear();
    if (context.culling != nullptr) {
        context.culling->get_list(point.list, storage);
    } else {
        storage.push_back(context.lights.all());
    }
    return storage;
}

std::pair<std::vector<ShortlistEntry>, float> make_shortlist(const RenderContext& context,
                                                             std::span<const SurfacePoint> points,
                                                             std::span<const LightFactors> factors) {
    // Sums of each group's share and of its square. One that matters at few points is worth more than its
    // mean.
    std::map<std::uint32_t, vec2> moments;
    std::vector<float> totals;
    LightWeights weights{context.lights};
    std::vector<LightList> lists;
    const std::size_t count = std::min(points.size(), points_weighed);
    for (std::size_t i = 0; i < count; ++i) {
        const SurfacePoint& point = points[i * points.size() / count];
        if (LightWeights::is_long(lists_at(context, point, lists), true)) return {};
        weights.weigh_all({{point.origin, point.normal}, factors}, lists, true);
        const float scale = weights.apportion(1);
        if (scale == 0) continue;
        totals.push_back(1 / scale);
        for (const LightWeights::Row& row : weights.rows()) {
            const float share = simd::running_sum(row.rates)[7];
            moments[share > 1e-3F ? row.group : LightFactors::others] += vec2{share, square(share)};
        }
    }
    if (totals.empty()) return {};

    const auto weighed = static_cast<float>(totals.size());
    float others = moments[LightFactors::others].x / weighed;
    moments.erase(LightFactors::others);
    std::vector<ShortlistEntry> entries;
    for (const auto& [group, sums] : moments) {
        const auto learned = std::ranges::lower_bound(factors, group, {}, &LightFactors::group);
        entries.push_back({{group, (learned->group == group ? *learned : factors.back()).roots},
                           std::sqrt(sums.y / weighed)});
    }
    std::ranges::stable_sort(entries, std::greater{}, &ShortlistEntry::share);
    for (; entries.size() > longest_shortlist; entries.pop_back())
        others += moments[entries.back().factors.group].x / weighed;
    entries.push_back({factors.back(), std::max(others, least_other_share)});
    std::ranges::sort(entries, {}, [](const ShortlistEntry& entry) { return entry.factors.group; });

    // A few points tell small shares poorly, and a group that is weighed too seldom makes specks.
    float total = 0;
    for (const ShortlistEntry& entry : entries) total += std::sqrt(entry.share);
    for (ShortlistEntry& entry : entries) entry.share += doubt_share * std::sqrt(entry.share) / total;

    std::ranges::sort(totals);
    return {entries, totals[totals.size() / 2]};
}

}  // namespace lamplight
