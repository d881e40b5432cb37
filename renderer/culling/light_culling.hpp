#pragma once

#include "core/blob_store.hpp"
#include "core/control.hpp"
#include "core/statistics.hpp"
#include "culling/pass_input.hpp"
#include "culling/pass_result.hpp"
#include "culling/payoff.hpp"

namespace lamplight {

/// Which lights may reach which points of a world's surfaces. Ask about the point that the shadow ray
/// starts from.
class LightCulling {
public:
    /// Runs the pass for the lights that stay put, or loads its result from `cache`.
    LightCulling(const World& world, const LightSet& lights, const RenderSettings& settings,
                 PassEffort effort, BlobStore* cache, Control control, std::span<const Probe> probes = {});

    /// Runs the pass for the lights that move, where they are now, if that is cheaper than their rays.
    void update_moving_lights();

    /// False for the rare point that the pass knows nothing of.
    bool covers(const Part& part, bool lifted) const {
        if (lifted && (part.moves || part.shared || !covers_lift_)) return false;
        return !part.moves || input_.covers_motion;
    }

    /// List 0 holds every local light. A light that moves is on every list.
    std::uint32_t find_list(const vec3& point) const {
        return result_.lists ? result_.lists->find(point) : 0;
    }
    void find_lists(std::span<const vec3> points, std::span<std::uint32_t> lists) const {
        std::ranges::fill(lists, 0);
        if (!result_.lists) return;
        result_.lists->find(points, lists);
        // They are wanted soon, and are seldom in the processor's cache.
        for (const std::uint32_t list : lists) {
            __builtin_prefetch(result_.lists->list(list).data());
            __builtin_prefetch(&result_.lists->parts().bases[list]);
        }
    }
    /// Appends the parts of a list, which have no light in common.
    void get_list(std::uint32_t index, std::vector<LightList>& parts) const {
        parts.push_back(result_.lists ? result_.lists->list(index) : lights_.all());
        while (result_.lists && (index = result_.lists->base(index)) != 0)
            parts.push_back(result_.lists->list(index));
    }

    /// What the lists do not say already: of suns and moving lights, or of any if there are no lists.
    bool hides(std::uint32_t light, const vec3& point) const {
        return light >= first_tree_ && result_.trees[light].hides(point);
    }

    const VisibilityStatistics& statistics() const { return statistics_; }

private:
    bool load(const World& world, BlobStore& cache, const Digest& key);
    const visibility::Octree& octree();
    void compute(const std::vector<std::uint32_t>& lights);
    void count_bytes();

    const LightSet& lights_;
    PassEffort effort_;
    Control control_;
    PassInput input_;
    std::optional<visibility::Octree> octree_;
    PassResult result_;
    bool covers_lift_ = true;
    std::uint32_t first_tree_ = 0;         ///< The trees before it have been freed.
    std::vector<std::uint32_t> followed_;  ///< The moving lights that are worth a pass each frame.
    VisibilityStatistics statistics_;
};

}  // namespace lamplight
