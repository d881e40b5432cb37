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

    struct Draw {
        std::uint32_t light;
        float rate;  ///< How often it is drawn at the vertex, on average.
        int lane;    ///< Whose numbers should pick the point on the light.
    };

    /// `draws` is the most lights to take at a vertex, where the method leaves that open.
    void prepare(const RenderContext& context, const Patch& patch, ListPair lists, int draws,
                 std::span<const LightFactors> factors = {});
    /// Where a vertex takes one light by its weight, takes it only with this chance.
    void thin(float chance) {
        scale_ *= chance;
        chance_ = chance;
    }
    /// For the first vertices of a run of `samples`. Each light that is due about one of them or more gets a
    /// whole number, so that no noise comes from how often it happens to be drawn.
    void apportion(int samples);
    /// About the irradiance from the lights, if they were weighed.
    std::optional<float> irradiance() const {
        return method_ == Method::weights ? std::optional{total_} : std::nullopt;
    }

    Method method() const { return method_; }
    const Patch& patch() const { return patch_; }
    /// For `Method::all`.
    LightList list() const { return list_; }
    std::size_t listed_lights() const;

    /// Calls `visit(vertex, draw)` for each light drawn. With `Method::all` there is nothing to draw.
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
                    if (pick.chance > 0)
                        visit(vertex,
                              Draw{pick.light, pick.chance * static_cast<float>(draws_), vertex.lane});
                }
            }
        } else if (vertices.size() == 1 && draws_ == 1) {
            const LightPick pick = pick_by_weight(number(vertices[0]) / chance_);
            if (pick.chance > 0) visit(vertices[0], Draw{pick.light, pick.chance, vertices[0].lane});
        } else {
            simd::Rows<2> shifts{};
            for (std::size_t i = 0; i < vertices.size(); ++i) shifts[i / 8][i % 8] = number(vertices[i]);
            draw_systematically(shifts, vertices, visit);
            if (!quotas_.empty())
                draw_quotas(sampler.get(0, dimension_of(0, Use::choice)).x, vertices, visit);
        }
    }

    /// The same rate, for MIS.
    float rate(const vec3& origin, const vec3& horizon, std::uint32_t light) const;

private:
    struct Quota {
        std::uint32_t light;
        unsigned samples;
    };

    float rate_of(const Quota& quota) const {
        return static_cast<float>(quota.samples) / static_cast<float>(lanes_);
    }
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
                    const Vertex& vertex = vertices[std::countr_zero(takers)];
                    visit(vertex, Draw{8 * list_[i].group() + lane, rate, vertex.lane});
                }
            }
        }
    }

    /// A light takes consecutive lanes, which are spread over the pixel, and the first points of a sequence,
    /// which are spread over the light. `u` is the same for the whole run.
    template <typename Visit>
    void draw_quotas(float u, std::span<const Vertex> vertices, Visit visit) const {
        std::array<const Vertex*, RunSampler::lanes> by_lane{};
        unsigned present = 0;
        for (const Vertex& vertex : vertices) {
            by_lane[vertex.lane] = &vertex;
            present |= 1U << vertex.lane;
        }
        const unsigned last = lanes_ - 1;
        for (const Quota& quota : quotas_) {
            // It depends on no other light, so it is the same in each patch of the run.
            const unsigned first = mix(std::bit_cast<std::uint32_t>(u), quota.light) & last;
            const unsigned span = ((1U << quota.samples) - 1) << first;
            for (unsigned takers = (span | span >> lanes_) & present; takers != 0; takers &= takers - 1) {
                const unsigned lane = std::countr_zero(takers);
                visit(*by_lane[lane], Draw{quota.light, rate_of(quota),
                                           static_cast<int>(((lane - first) ^ quota.light) & last)});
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
    std::vector<Weights> weights_;  ///< Parallel to `list_`, or longer. 0 for a light that has a quota.
    std::vector<Quota> quotas_;     ///< In rising order of light.
    unsigned lanes_ = 1;            ///< What the quotas are out of; a power of two.
};

}  // namespace lamplight
