#pragma once

#include <bit>

#include "integrators/vertex.hpp"
#include "sampling/sobol.hpp"

namespace lamplight {

/// Which local lights are sampled at the vertices of one patch, and how likely each is to be.
class LightChoice {
public:
    enum class Method {
        all,
        tree,
        weights,      ///< Each listed light by its own importance.
        masked_tree,  ///< For a list too long to weigh light by light.
    };

    /// `draws` is the most lights to take at a vertex, where the method leaves that open.
    void prepare(const RenderContext& context, const Patch& patch, ListPair lists, int draws,
                 std::span<const LightFactors> factors = {});
    /// Where a vertex takes one light by its weight, takes it only with this chance.
    void thin(float chance) {
        scale_ *= chance;
        chance_ = chance;
    }
    /// About the irradiance from the lights, if they were weighed.
    std::optional<float> irradiance() const {
        return method_ == Method::weights ? std::optional{total_} : std::nullopt;
    }

    Method method() const { return method_; }
    const Patch& patch() const { return patch_; }
    /// For `Method::all`.
    LightList list() const { return list_; }
    std::size_t listed_lights() const;

    /// Calls `visit(vertex, light, rate)` for each light drawn, where `rate` is how often it is drawn
    /// there on average. With `Method::all` there is nothing to draw.
    template <typename Visit>
    void draw(std::span<const Vertex> vertices, RunSampler& sampler, Visit visit) const {
        const auto number = [&](const Vertex& v) {
            return sampler.get(v.lane, dimension_of(v.step, Use::choice)).x;
        };
        if (method_ != Method::weights) {
            for (int draw = 0; draw < draws_; ++draw) {
                for (const Vertex& vertex : vertices) {
                    const float u = std::min(
                        (static_cast<float>(draw) + number(vertex)) / static_cast<float>(draws_), almost_one);
                    const LightPick pick = tree_->pick(vertex.origin, vertex.horizon(), u, mask());
                    if (pick.chance > 0) visit(vertex, pick.light, pick.chance * static_cast<float>(draws_));
                }
            }
        } else if (vertices.size() == 1 && draws_ == 1) {
            const LightPick pick = pick_by_weight(number(vertices[0]) / chance_);
            if (pick.chance > 0) visit(vertices[0], pick.light, pick.chance);
        } else {
            simd::Rows<2> shifts{};
            for (std::size_t i = 0; i < vertices.size(); ++i) shifts[i / 8][i % 8] = number(vertices[i]);
            draw_systematically(shifts, vertices, visit);
        }
    }

    /// The same rate, for MIS.
    float rate(const vec3& origin, const vec3& horizon, std::uint32_t light) const;

private:
    static constexpr std::size_t most_weighed_groups = 256;

    LightTree::Mask mask() const { return method_ == Method::masked_tree ? parts_ : LightTree::Mask{}; }
    void join_parts();
    void weigh(const LightSet& lights, std::span<const LightFactors> factors);
    LightPick pick_by_weight(float u) const;

    /// Madow's systematic sampling. The lights' rates are laid end to end, and a vertex takes those that
    /// the teeth of a shifted comb fall on. A light whose rate is 1 is always taken, and never twice.
    /// Going light by light also keeps neighbouring shadow rays together.
    template <typename Visit>
    void draw_systematically(const simd::Rows<2>& shifts, std::span<const Vertex> vertices,
                             Visit visit) const {
        const unsigned present = (1U << vertices.size()) - 1;
        simd::Rows<2> to_tooth = shifts;
        for (std::size_t i = 0; i < list_.size(); ++i) {
            const simd::Float8 rates = simd::min(weights_[i].lanes * scale_, simd::Float8{} + 1);
            // Most groups lie between two teeth of every comb.
            const float sum = simd::running_sum(rates)[7];
            if (((simd::bits(to_tooth[0] < sum) | simd::bits(to_tooth[1] < sum) << 8) & present) == 0) {
                for (int half = 0; half < 2; ++half) to_tooth[half] -= sum;
                continue;
            }
            for (unsigned lanes = simd::bits(rates > 0); lanes != 0; lanes &= lanes - 1) {
                const int lane = std::countr_zero(lanes);
                const float rate = rates[lane];
                unsigned takers = 0;
                for (int half = 0; half < 2; ++half) {
                    const simd::Float8 left = to_tooth[half] - rate;
                    takers |= simd::bits(left < 0) << 8 * half;
                    to_tooth[half] = left < 0 ? left + 1 : left;
                }
                for (takers &= present; takers != 0; takers &= takers - 1) {
                    visit(vertices[std::countr_zero(takers)], 8 * list_[i].group() + lane, rate);
                }
            }
        }
    }

    Method method_ = Method::all;
    Patch patch_{};
    std::vector<LightList> parts_;
    LightList list_;  ///< The parts as one, for the methods that go through it.
    std::vector<LightList::value_type> joined_;
    std::vector<LightList::value_type> spare_;
    int draws_ = 1;
    const LightTree* tree_ = nullptr;
    float scale_ = 0;  ///< From weight to rate.
    simd::Float8 lane_sums_{};
    float total_ = 0;
    float chance_ = 1;
    struct Weights {
        simd::Float8 lanes;
    };
    std::vector<Weights> weights_;  ///< Parallel to `list_`, or longer.
};

}  // namespace lamplight
