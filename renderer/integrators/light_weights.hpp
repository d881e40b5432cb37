#pragma once

#include "integrators/context.hpp"

namespace lamplight {

/// How the lights were weighed for a patch. It is enough to tell later about how often any was drawn there.
/// MIS needs no more, as long as light samples and BSDF samples go by the same figure.
struct Weighing {
    Patch patch;
    std::span<const LightFactors> factors;  ///< As in a `LightField`, or empty.
    float scale = 0;                        ///< From weight to rate.

    /// About the light that the patch reflects from it, before any factor.
    float importance(const LightSet& lights, std::uint32_t light) const;
    float rate(const LightSet& lights, std::uint32_t light) const;
    float rate_of_weight(float weight) const { return std::min(weight * scale, 1.0F); }
};

/// The lights that one patch draws from, and how often each is drawn.
class LightWeights {
public:
    /// Eight lights, or eight clusters of them.
    struct Row {
        simd::Float8 weights{};
        simd::Float8 rates{};  ///< At a vertex; at most 1.
        std::uint32_t group = 0;
        float chance = 1;  ///< That the row was weighed at all.
        bool of_clusters = false;
    };
    /// The lights on any of these. Their groups may overlap.
    using Lists = std::span<const LightList>;

    explicit LightWeights(const LightSet& lights) : lights_{lights} {}

    /// Each listed light by its own importance. Of a very long list, the far ones are clustered, and more
    /// coarsely unless the patch is `primary`.
    void weigh_all(const Weighing& weighing, Lists lists, bool primary);
    /// About `count` groups, drawn by their shares with the uniform number `u`.
    void weigh_shortlist(const Weighing& weighing, Lists lists, std::span<const ShortlistEntry> shortlist,
                         float count, float u);
    /// About the irradiance from the lights.
    float total() const { return total_; }

    /// Sets the rates for about `draws` lights at a vertex, and returns the scale from weight to rate.
    /// In a run of several samples, a light that is due about one or more gets a whole number, so that no
    /// noise comes from how often it happens to be drawn.
    float apportion(float draws, unsigned run = 1);

    /// A vertex, and where the teeth of its comb begin.
    struct Comb {
        float shift;
        std::uint32_t vertex;
    };
    /// Madow's systematic sampling. The rates are laid end to end, and a vertex takes the lights that the
    /// teeth of its comb fall on. One whose rate is 1 is always taken, and never twice. The shifts must rise;
    /// then `visit(vertex, row, lane, offset into the rate)` goes light by light, which keeps shadow rays
    /// together.
    template <typename Visit>
    void draw(std::span<const Comb> combs, Visit visit) const {
        std::size_t next = 0;
        double turns = 0;
        double tooth = combs[0].shift;
        double start = 0;
        for (const Row& row : rows()) {
            const simd::Float8 ends = simd::running_sum(row.rates);
            while (tooth < start + ends[7]) {
                const auto within = static_cast<float>(tooth - start);
                if (const unsigned past = simd::bits((ends > within) & (row.rates > 0)); past != 0) {
                    const int lane = std::countr_zero(past);
                    visit(combs[next].vertex, row, lane,
                          std::max(within - (ends[lane] - row.rates[lane]), 0.0F));
                }
                if (++next == combs.size()) {
                    next = 0;
                    ++turns;
                }
                tooth = turns + combs[next].shift;
            }
            start += ends[7];
        }
    }

    std::span<const Row> rows() const { return std::span{rows_}.first(row_count_); }
    /// A light of the cluster in that lane.
    LightPick pick_in_cluster(const Row& row, int lane, const vec3& point, const vec3& normal, float u) const;

    static std::size_t entries_of(Lists lists);
    /// A longer list is not weighed light by light.
    static bool is_long(Lists lists, bool primary);

private:
    LightList joined(Lists lists);
    void start(Lists lists, std::size_t most_rows);
    void add_list(const Weighing& weighing, LightList list, float chance,
                  std::span<const ShortlistEntry> except = {});
    void add_clusters(float factor);
    void sum_up();

    const LightSet& lights_;
    Lists lists_;
    std::vector<LightList::value_type> joined_;
    std::vector<LightList::value_type> spare_;
    LightTree::Cut cut_;
    std::vector<Row> rows_;  ///< It only grows.
    std::size_t row_count_ = 0;
    float total_ = 0;
    float greatest_ = 0;
    float count_ = 0;  ///< Of positive weights.
};

}  // namespace lamplight
