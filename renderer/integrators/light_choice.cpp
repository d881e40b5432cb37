#include "integrators/light_choice.hpp"

namespace lamplight {
namespace {

/// Each draw from the masked tree is a walk of its own.
constexpr int most_tree_draws = 2;

/// A light that leaves the others less than this part of the weight may yet be hidden, as the sun is indoors.
/// It gets these odds against them instead.
constexpr float extreme_rest = 1e-3F;
constexpr float extreme_odds = 15;
/// This part of the samples is shared evenly, so that no light is ever starved.
constexpr float even_share = 0.01F;

}  // namespace

void LightChoice::prepare(const Stage& stage, const Patch& patch, ListPair lists, int draws) {
    patch_ = patch;
    parts_.clear();
    if (stage.culling != nullptr) {
        stage.culling->get_list(lists[0], parts_);
        if (lists[1] != lists[0]) stage.culling->get_list(lists[1], parts_);
    } else {
        parts_.push_back(stage.lights.all());
    }
    std::size_t entries = 0;
    for (const LightList part : parts_) entries += part.size();
    if (stage.settings.light_sampler == LightSampling::all) {
        method_ = Method::all;
        join_parts();
    } else if (stage.settings.light_sampler == LightSampling::tree ||
               (stage.culling == nullptr &&
                (stage.settings.culling == Switch::off || entries > most_weighed_groups))) {
        method_ = Method::tree;
        tree_ = &stage.lights.tree();
        draws_ = 1;
    } else if (entries > most_weighed_groups) {
        method_ = Method::masked_tree;
        tree_ = &stage.lights.maskable_tree();
        draws_ = std::min(draws, most_tree_draws);
    } else {
        method_ = Method::weights;
        draws_ = draws;
        join_parts();
        weigh(stage.lights.groups());
    }
}

void LightChoice::join_parts() {
    list_ = parts_[0];
    for (const LightList part : std::span{parts_}.subspan(1)) {
        spare_.clear();
        auto other = part.begin();
        for (auto entry : list_) {
            while (other != part.end() && other->group() < entry.group()) spare_.push_back(*other++);
            if (other != part.end() && other->group() == entry.group()) entry.bits |= other++->bits;
            spare_.push_back(entry);
        }
        spare_.insert(spare_.end(), other, part.end());
        joined_.swap(spare_);
        list_ = joined_;
    }
}

std::size_t LightChoice::listed_lights() const {
    std::size_t count = 0;
    for (const LightList part : parts_) {
        for (const auto entry : part) count += std::popcount(entry.members());
    }
    return count;
}

LAMPLIGHT_VECTORIZED void LightChoice::weigh(std::span<const LightGroup> groups) {
    const Patch patch = patch_;
    const LightList list = list_;
    simd::Float8 sums{};
    simd::Float8 greatest{};
    simd::Mask8 counts{};
    const bool glossy = patch.gloss.head_on > 0;
    for (std::size_t i = 0; i < list.size(); ++i) {
        LAMPLIGHT_ASSERT(list[i].group() < groups.size());
        const LightGroup& group = groups[list[i].group()];
        weights_[i] = simd::keep(glossy ? group.importance<true>(patch) : group.importance<false>(patch),
                                 list[i].members());
        LAMPLIGHT_ASSERT(simd::bits(weights_[i] > 0) == (group.reach(patch).possible & list[i].members()));
        sums += weights_[i];
        greatest = simd::max(greatest, weights_[i]);
        counts -= weights_[i] > 0;
    }
    float total = simd::running_sum(sums)[7];
    const float count = simd::running_sum(__builtin_convertvector(counts, simd::Float8))[7];
    float cap = simd::greatest(greatest);
    if (count > 1 && cap > (1 - extreme_rest) * total) {
        sums = simd::Float8{};
        for (std::size_t i = 0; i < list.size(); ++i)
            sums += weights_[i] < cap ? weights_[i] : simd::Float8{};
        const float rest = simd::running_sum(sums)[7];
        cap = rest * (draws_ > 1 ? static_cast<float>(draws_ - 1) : extreme_odds);
        total = rest + cap;
    }
    const float floor = count > 0 ? even_share * total / count : 0;
    sums = simd::Float8{};
    for (std::size_t i = 0; i < list.size(); ++i) {
        weights_[i] = weights_[i] > 0 ? simd::min(weights_[i], simd::Float8{} + cap) + floor : simd::Float8{};
        sums += weights_[i];
    }
    lane_sums_ = sums;
    total = simd::running_sum(sums)[7];
    LAMPLIGHT_ASSERT(std::isfinite(total));
    scale_ = total > 0 ? static_cast<float>(draws_) / total : 0;
}

/// First a lane, then a group within it, which takes no sum across lanes for each group.
LightPick LightChoice::pick_by_weight(float u) const {
    const simd::Float8 sums = simd::running_sum(lane_sums_);
    const float target = u * sums[7];
    const unsigned past = simd::bits((sums > target) & (lane_sums_ > 0));
    if (past == 0) return {};
    const int lane = std::countr_zero(past);
    float left = sums[lane] - target;
    for (std::size_t i = 0; i < list_.size(); ++i) {
        left -= weights_[i][lane];
        if (left <= 0) return {8 * list_[i].group() + lane, weights_[i][lane] * scale_};
    }
    return {};
}

float LightChoice::rate(const vec3& origin, const vec3& horizon, std::uint32_t light) const {
    if (method_ == Method::all) return 1;
    if (method_ != Method::weights)
        return tree_->chance(origin, horizon, light, mask()) * static_cast<float>(draws_);
    const auto entry = std::ranges::lower_bound(list_, light / 8, {}, &LightList::value_type::group);
    if (entry == list_.end() || entry->group() != light / 8) return 0;
    return std::min(weights_[entry - list_.begin()][light % 8] * scale_, 1.0F);
}

}  // namespace lamplight
