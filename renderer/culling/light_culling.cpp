#include "culling/light_culling.hpp"

#include <tbb/parallel_for.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "core/stopwatch.hpp"
#include "culling/payoff.hpp"

namespace lamplight {
namespace {

/// Several times what a light of a detailed model takes. A sun sees the whole scene in full detail.
constexpr std::size_t work_a_light = 6'000'000;
constexpr std::size_t coarse_work_a_light = 600'000;
constexpr float coarse_detail_angle = 1.0F / 16;
constexpr std::size_t work_a_sun = 300'000'000;

/// Building the octree leaves a heap of small holes, which the large arrays that follow cannot use.
void return_free_memory() {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

}  // namespace

LightCulling::LightCulling(const World& world, const LightSet& lights, const RenderSettings& settings,
                           PassEffort effort, BlobStore* cache, Control control,
                           std::span<const Probe> probes)
    : lights_{lights},
      effort_{effort},
      control_{std::move(control)},
      input_{world, lights, settings, probes} {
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
    if (wants_lists) first_tree_ = lights.still_count();
    const Digest key =
        cache != nullptr
            ? input_.digest(input_.faces).add(PassResult::revision).add(effort).add(lights.local_count())
            : Digest{};
    statistics_.from_cache = cache != nullptr && load(world, *cache, key);
    if (!statistics_.from_cache) {
        result_ = {octree().depth(), octree().bytes(), std::vector<visibility::PrunedTree>(lights.size())};
        compute(still);
        if (followed_.empty()) octree_.reset();
        return_free_memory();
        if (wants_lists || cache != nullptr)
            result_.lists.emplace(std::span{result_.trees}.first(lights.local_count()));
        if (cache != nullptr) cache->save(key, result_.to_bytes().parts());
    }

    if (wants_lists) {
        std::fill_n(result_.trees.begin(), first_tree_, visibility::PrunedTree{});
    } else {
        result_.lists.reset();
    }
    update_moving_lights();
    input_.faces = std::vector<visibility::Face>{};
    statistics_.enabled = true;
    statistics_.octree_depth = result_.octree_depth;
    statistics_.keep_levels =
        std::min(settings.keep_levels.value_or(result_.octree_depth), result_.octree_depth);
    statistics_.octree_bytes = result_.octree_bytes;
    statistics_.seconds = stopwatch.seconds();
    count_bytes();
}

bool LightCulling::load(const World& world, BlobStore& cache, const Digest& key) {
    Digest chosen = key;
    if (!cache.contains(key)) {
        // What the first release stored is still a proof. Where it took glass for a blocker, the keys differ.
        const Digest old = input_.digest(plain_faces(world)).add(std::uint32_t{1}).add(lights_.local_count());
        if (cache.contains(old)) chosen = old;
    }
    const auto stored = cache.load(chosen);
    auto loaded = stored ? PassResult::from_bytes(*stored, lights_.size(), lights_.local_count(), first_tree_)
                         : std::nullopt;
    if (!loaded) return false;
    result_ = std::move(*loaded);
    covers_lift_ = chosen == key;
    return true;
}

const visibility::Octree& LightCulling::octree() {
    if (!octree_) {
        if (effort_ == PassEffort::coarse) input_.simplify();
        input_.octree.poll = [this] { control_.report("visibility", 0); };
        octree_.emplace(input_.faces, input_.octree);
        input_.faces = std::vector<visibility::Face>{};
        return_free_memory();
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
                                          .front = input_.front(lights_, lights[i]),
                                          .work_limit = work_a_light};
        if (lights[i] >= lights_.local_count()) {
            options.detail_angle = 0;
            options.work_limit = work_a_sun;
        } else if (effort_ == PassEffort::coarse) {
            options.box_blockers = false;
            options.detail_angle = coarse_detail_angle;
            options.work_limit = coarse_work_a_light;
        }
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
