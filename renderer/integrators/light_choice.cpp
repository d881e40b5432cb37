#include "integrators/light_choice.hpp"

namespace lamplight {
namespace {

/// Each draw from the masked tree is a walk of its own.
constexpr int most_tree_draws = 2;

}  // namespace

void LightChoice::prepare(const Stage& stage, const Patch& patch, std::uint32_t list, int draws) {
    patch_ = patch;
    parts_.clear();
    if (stage.culling != nullptr) {
        stage.culling->get_list(list, parts_);
    } else {
        parts_.push_back(stage.lights.all());
    }
    std::size_t entries = 0;
    for (const LightList part : parts_) entries += part.size();
    if (stage.settings.light_sampler == LightSampling::all) {
        method_ = Method::all;
        join_parts();
    } else if (stage.settings.light_sampler == LightSampling::tree || stage.culling == nullptr) {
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
    for (std::size_t i = 0; i < list.size(); ++i) {
        weights_[i] = simd::keep(groups[list[i].group()].importance(patch), list[i].members());
        sums += weights_[i];
    }
    lane_sums_ = sums;
    const float total = simd::running_sum(sums)[7];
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
