#include "irradiance/irradiance_cache.hpp"

#include <numeric>

#include "irradiance/stored_surfels.hpp"

namespace lamplight {
namespace {

struct SurfelPreset {
    double effort;
    std::uint32_t points;
};
constexpr std::array<SurfelPreset, 3> surfel_presets{{{0.5, 8}, {1, 16}, {3, 48}}};

/// Times the root of the samples of all frames. The cache's error then falls as the noise does, and filling
/// it takes less and less of the time.
constexpr double landing_paths_a_root = 24;
constexpr double least_landing_paths = 10000;
/// Bounds the memory. A path leaves about a fifth of a surfel.
constexpr double most_landing_paths = 1'500'000;

/// A light matters to a surfel if it may give this part of its light.
constexpr float telling_share = 0.02F;
/// With more, it is quicker to gather everything than to ask which surfels they reach.
constexpr std::size_t most_changed_lights = 256;

const SurfelPreset& surfel_preset(const RenderSettings& settings) {
    return surfel_presets.at(static_cast<std::size_t>(settings.irradiance.quality));
}

std::uint32_t landing_paths(const RenderSettings& settings, double frames) {
    const double samples = static_cast<double>(settings.size.x) * settings.size.y * settings.spp;
    const double paths = surfel_preset(settings).effort * landing_paths_a_root * std::sqrt(samples * frames);
    return static_cast<std::uint32_t>(std::clamp(paths, least_landing_paths, most_landing_paths));
}

bool may_light(const RenderContext& context, std::uint32_t light, const LightBounds& bounds,
               const Surfel& surfel, float least) {
    const float distance =
        std::max(bounds.box.distance_to({surfel.origin, surfel.origin}) - 2 * surfel.radius, 0.0F);
    if (!(bounds.intensity > pi * least * square(distance)) || distance > bounds.range) return false;
    if (context.culling == nullptr) return true;
    std::vector<LightList> lists;
    context.culling->get_list(context.culling->find_list(surfel.origin), lists);
    // The proof is for one point of it, and the lamp may be just round the corner from that.
    return (listed_members(lists, light / 8) >> light % 8 & 1) != 0 || distance < surfel.radius;
}

}  // namespace

IrradianceCache::IrradianceCache(const RenderContext& context, int frame, const Viewers& viewers,
                                 BlobStore* store, Digest key, const Control& control)
    : groups_{context.world.scene().groups.size()},
      watched_{LightingState::watched_boxes(context.world)},
      plan_{surfel_preset(context.settings).points, watched_},
      first_state_{context, frame} {
    const std::uint32_t paths = landing_paths(context.settings, frame_count(context.world.scene()));
    key.add(stored_surfels_version).add(paths).add(plan_.points).add(context.settings.seed);
    const auto stored = store != nullptr && store->contains(key) ? store->load(key) : std::nullopt;
    statistics_.from_cache = stored && read_surfels(*stored, groups_, placed_, first_);
    if (!statistics_.from_cache) {
        placed_ = place_surfels(context, viewers, paths, control);
        first_ = {placed_.surfels.items.size(), groups_};
        std::vector<std::uint32_t> all(placed_.surfels.items.size());
        std::iota(all.begin(), all.end(), 0);
        gather_direct(context, placed_, all, plan_, control, first_);
        gather_bounced(context, placed_, all, plan_, control, first_);
        statistics_.gathered = all.size();
        if (store != nullptr) store->save(key, write_surfels(placed_, first_).parts());
    }
    statistics_.surfels = placed_.surfels.items.size();
    if (context.world.motion().lighting) return;
    light_.emplace(first_, groups_, context.settings.bounces);
    first_ = {0, 0};
}

std::vector<std::uint32_t> IrradianceCache::directly_stale(const RenderContext& context,
                                                           const LightingState& now,
                                                           std::span<const Color> gains) const {
    const std::uint32_t stirred = now.stirred_since(first_state_);
    const auto lights = now.lights_changed_since(first_state_, gains);
    std::vector<std::uint32_t> stale;
    for (std::uint32_t i = 0; i < placed_.surfels.items.size(); ++i) {
        float brightness = 0;
        for (std::size_t group = 0; group < groups_; ++group)
            brightness += mean(gains[group] * first_.direct[i * groups_ + group]);
        const auto reaches = [&](const auto& light) {
            return may_light(context, light.first, light.second, placed_.surfels.items[i],
                             telling_share * brightness);
        };
        if ((first_.crossed[i] & stirred) != 0 || !lights || lights->size() > most_changed_lights ||
            std::ranges::any_of(*lights, reaches))
            stale.push_back(i);
    }
    return stale;
}

void IrradianceCache::update(const RenderContext& context, int frame, const Control& control) {
    if (!context.world.motion().lighting) return;
    const LightingState now{context, frame};
    const std::vector<Color> gains = now.gains_since(first_state_);
    Gathering gathering = first_;
    for (std::size_t i = 0; i < gathering.direct.size(); ++i) {
        gathering.direct[i] *= gains[i % groups_];
        gathering.traced[i] *= gains[i % groups_];
    }

    std::vector<std::uint32_t> stale = directly_stale(context, now, gains);
    gather_direct(context, placed_, stale, plan_, control, gathering);

    // What moves may stand on a surfel, or divide it as a door does.
    std::vector<bool> changed(gathering.trusts.size());
    for (const std::uint32_t i : stale) changed[i] = true;
    const std::vector<Box> intruders = now.intruders();
    for (std::uint32_t i = 0; i < changed.size(); ++i) {
        const Surfel& surfel = placed_.surfels.items[i];
        const Box around = Box{surfel.origin, surfel.origin}.grown(1.1F * surfel.radius);
        const auto overlaps = [&](const Box& box) { return box.overlaps(around); };
        if (std::ranges::any_of(watched_, overlaps) && std::ranges::any_of(intruders, overlaps))
            gathering.trusts[i] = Trust::nothing;
    }

    // Others have sampled that direct light themselves, or have relied on a surfel that can no longer be
    // trusted.
    const auto is_outdated = [&](const Link& link) {
        const auto trust = static_cast<Trust>(link.trust);
        return (changed[link.surfel] && trust != Trust::whole) || gathering.trusts[link.surfel] < trust;
    };
    stale.clear();
    for (std::uint32_t i = 0; i < changed.size(); ++i) {
        if (changed[i] || std::ranges::any_of(gathering.links[i], is_outdated)) stale.push_back(i);
    }
    gather_bounced(context, placed_, stale, plan_, control, gathering);
    statistics_.gathered += stale.size();
    light_.emplace(gathering, groups_, context.settings.bounces);
}

}  // namespace lamplight
