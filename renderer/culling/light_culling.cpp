#include "culling/light_culling.hpp"

#include <tbb/parallel_for.h>

#include "core/stopwatch.hpp"
#include "culling/payoff.hpp"

namespace lamplight {

LightCulling::LightCulling(const World& world, const LightSet& lights, const RenderSettings& settings,
                           BlobStore* cache, Control control)
    : lights_{lights}, control_{std::move(control)}, input_{world, lights, settings} {
    const Stopwatch stopwatch;
    std::vector<std::uint32_t> still;
    for (std::uint32_t light = 0; light < lights.size(); ++light) {
        if (!lights.moves(light)) {
            still.push_back(light);
        } else if (moving_light_pays(lights, light, settings)) {
            followed_.push_back(light);
        }
    }

    const bool wants_lists = settings.light_sampler != LightSampling::tree;
    const Digest key =
        cache != nullptr ? input_.digest().add(PassResult::version).add(lights.local_count()) : Digest{};
    const auto stored = cache != nullptr ? cache->load(key) : std::nullopt;
    if (auto loaded =
            stored ? PassResult::from_bytes(*stored, lights.size(), lights.local_count()) : std::nullopt) {
        result_ = std::move(*loaded);
        statistics_.from_cache = true;
    } else {
        result_ = {octree().depth(), octree().bytes(), std::vector<visibility::PrunedTree>(lights.size())};
        compute(still);
        if (wants_lists || cache != nullptr)
            result_.lists.emplace(std::span{result_.trees}.first(lights.local_count()));
        if (cache != nullptr) cache->save(key, result_.to_bytes());
    }

    if (wants_lists) {
        first_tree_ = lights.still_count();
        std::fill_n(result_.trees.begin(), first_tree_, visibility::PrunedTree{});
    } else {
        result_.lists.reset();
    }
    update_moving_lights();
    if (followed_.empty()) {
        octree_.reset();
        input_.faces = std::vector<visibility::Face>{};
    }
    statistics_.enabled = true;
    statistics_.octree_depth = result_.octree_depth;
    statistics_.keep_levels =
        std::min(settings.keep_levels.value_or(result_.octree_depth), result_.octree_depth);
    statistics_.octree_bytes = result_.octree_bytes;
    statistics_.seconds = stopwatch.seconds();
    count_bytes();
}

const visibility::Octree& LightCulling::octree() {
    if (!octree_) {
        input_.octree.poll = [this] { control_.report("visibility", 0); };
        octree_.emplace(input_.faces, input_.octree);
    }
    return *octree_;
}

void LightCulling::compute(const std::vector<std::uint32_t>& lights) {
    const visibility::Octree& tree = octree();
    std::atomic<std::size_t> done = 0;
    tbb::parallel_for(std::size_t{0}, lights.size(), [&](std::size_t i) {
        control_.report("visibility", static_cast<double>(done++) / static_cast<double>(lights.size()));
        visibility::FusionOptions options{.keep_levels = input_.keep_levels,
                                          .surfaces_only = true,
                                          .front = input_.front(lights_, lights[i])};
        if (lights[i] >= lights_.local_count()) options.detail_angle = 0;
        result_.trees[lights[i]] =
            visibility::compute_visibility(tree, input_.viewcell(lights_, lights[i]), options);
    });
    statistics_.lights_computed += static_cast<int>(lights.size());
}

void LightCulling::update_moving_lights() {
    if (followed_.empty()) return;
    const Stopwatch stopwatch;
    compute(followed_);
    statistics_.seconds += stopwatch.seconds();
    count_bytes();
}

void LightCulling::count_bytes() {
    std::size_t bytes = result_.lists ? result_.lists->bytes() : 0;
    for (const visibility::PrunedTree& tree : result_.trees) bytes += tree.bytes();
    statistics_.bytes = std::max(statistics_.bytes, bytes + (octree_ ? octree_->bytes() : 0));
}

}  // namespace lamplight
