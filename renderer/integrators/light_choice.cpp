#include "integrators/light_choice.hpp"

namespace lamplight {
namespace {

/// Each draw from the masked tree is a walk of its own.
constexpr int most_tree_draws = 2;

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

}  // namespace

void LightChoice::prepare(const RenderContext& context, const Patch& patch, ListPair lists, int draws,
                          std::span<const LightFactors> factors) {
    patch_ = patch;
    parts_.clear();
    quotas_.clear();
    if (context.culling != nullptr) {
        context.culling->get_list(lists[0], parts_);
        if (lists[1] != lists[0]) context.culling->get_list(lists[1], parts_);
    } else {
        parts_.push_back(context.lights.all());
    }
    std::size_t entries = 0;
    for (const LightList part : parts_) entries += part.size();
    const LightSampling sampler = context.settings.light_sampler;
    const bool too_long = entries > most_weighed_groups && sampler != LightSampling::weights;
    const bool as_tree = sampler == LightSampling::automatic && context.settings.culling == Switch::off;
    if (sampler == LightSampling::all) {
        method_ = Method::all;
        join_parts();
    } else if (sampler == LightSampling::tree || (context.culling == nullptr && (as_tree || too_long))) {
        method_ = Method::tree;
        tree_ = &context.lights.tree();
        draws_ = 1;
    } else if (too_long) {
        method_ = Method::masked_tree;
        tree_ = &context.lights.tree(LightTree::Order::kept);
        draws_ = std::min(draws, most_tree_draws);
    } else {
        method_ = Method::weights;
        draws_ = draws;
        join_parts();
        chance_ = 1;
        if (weights_.size() < list_.size()) weights_.resize(list_.size());
        weigh(context.lights, factors);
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

void LightChoice::weigh(const LightSet& lights, std::span<const LightFactors> factors) {
    simd::dispatch([&] {
        const std::span<const LightGroup> groups = lights.groups();
        const std::span<const std::uint8_t> profiled = lights.profiled();
        const Patch patch = patch_;
        const LightList list = list_;
        simd::Float8 sums{};
        simd::Float8 greatest{};
        simd::Mask8 counts{};
        // A loop of its own lets the long chains of several groups overlap.
        const auto estimate = [&](auto glossy) {
            for (std::size_t i = 0; i < list.size(); ++i) {
                LAMPLIGHT_ASSERT(list[i].group() < groups.size());
                weights_[i].lanes =
                    simd::keep(groups[list[i].group()].importance<glossy>(patch), list[i].members());
            }
        };
        patch.gloss.head_on > 0 ? estimate(std::true_type{}) : estimate(std::false_type{});
        auto learned = factors.begin();
        for (std::size_t i = 0; i < list.size(); ++i) {
            for (unsigned lanes =
                     profiled.empty() ? 0 : profiled[list[i].group()] & simd::bits(weights_[i].lanes > 0);
                 lanes != 0; lanes &= lanes - 1) {
                const int lane = std::countr_zero(lanes);
                weights_[i].lanes[lane] *= lights.beam_weight(8 * list[i].group() + lane, patch.center);
            }
            if (!factors.empty()) {
                while (learned->group < list[i].group()) ++learned;
                weights_[i].lanes *= (learned->group == list[i].group() ? *learned : factors.back()).values();
            }
            LAMPLIGHT_ASSERT(simd::bits(weights_[i].lanes > 0) ==
                             (groups[list[i].group()].reach(patch).possible & list[i].members()));
            sums += weights_[i].lanes;
            greatest = simd::max(greatest, weights_[i].lanes);
            counts -= weights_[i].lanes > 0;
        }
        float total = total_ = simd::running_sum(sums)[7];
        const float count = simd::running_sum(__builtin_convertvector(counts, simd::Float8))[7];
        float cap = simd::greatest(greatest);
        if (count > 1 && cap > (1 - extreme_rest) * total) {
            sums = simd::Float8{};
            for (std::size_t i = 0; i < list.size(); ++i)
                sums += weights_[i].lanes < cap ? weights_[i].lanes : simd::Float8{};
            const float rest = simd::running_sum(sums)[7];
            cap = rest * (draws_ > 1 ? static_cast<float>(draws_ - 1) : extreme_odds);
            total = rest + cap;
        }
        const float floor = count > 0 ? even_share * total / count : 0;
        sums = simd::Float8{};
        for (std::size_t i = 0; i < list.size(); ++i) {
            weights_[i].lanes =
                weights_[i].lanes > 0
                    ? simd::max(simd::min(weights_[i].lanes, simd::Float8{} + cap), simd::Float8{} + floor)
                    : simd::Float8{};
            sums += weights_[i].lanes;
        }
        lane_sums_ = sums;
        total = simd::running_sum(sums)[7];
        LAMPLIGHT_ASSERT(std::isfinite(total));
        scale_ = total > 0 ? static_cast<float>(draws_) / total : 0;
    });
}

void LightChoice::apportion(int samples) {
    if (method_ != Method::weights) return;
    lanes_ = std::bit_ceil(static_cast<unsigned>(samples));
    const auto all = static_cast<float>(lanes_);
    simd::dispatch([&] {
        for (std::size_t i = 0; i < list_.size(); ++i) {
            const simd::Float8 due = simd::min(weights_[i].lanes * (scale_ * all), simd::Float8{} + all);
            for (unsigned lanes = simd::bits(due >= least_quota); lanes != 0; lanes &= lanes - 1) {
                const int lane = std::countr_zero(lanes);
                quotas_.push_back(
                    {8 * list_[i].group() + lane, static_cast<unsigned>(due[lane] + quota_rounding)});
                weights_[i].lanes[lane] = 0;
            }
        }
    });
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
        left -= weights_[i].lanes[lane];
        if (left <= 0) return {8 * list_[i].group() + lane, weights_[i].lanes[lane] * scale_};
    }
    return {};
}

float LightChoice::rate(const vec3& origin, const vec3& horizon, std::uint32_t light) const {
    if (method_ == Method::all) return 1;
    if (method_ != Method::weights)
        return tree_->chance(origin, horizon, light, mask()) * static_cast<float>(draws_);
    const auto quota = std::ranges::lower_bound(quotas_, light, {}, &Quota::light);
    if (quota != quotas_.end() && quota->light == light) return rate_of(*quota);
    const auto entry = std::ranges::lower_bound(list_, light / 8, {}, &LightList::value_type::group);
    if (entry == list_.end() || entry->group() != light / 8) return 0;
    return std::min(weights_[entry - list_.begin()].lanes[light % 8] * scale_, 1.0F);
}

}  // namespace lamplight
