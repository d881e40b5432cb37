#include "irradiance/record_cache.hpp"

#include "sampling/sobol.hpp"

namespace lamplight {
namespace {

struct Preset {
    float error;
    int rays;
    float spacings_a_height;  ///< The image's height over the least spacing.
};

constexpr std::array<Preset, 3> presets{{{0.08F, 256, 50}, {0.04F, 512, 70}, {0.02F, 4096, 100}}};

/// Records that stood closer than this many pixels would cost more than the paths that they replace.
float affordable_spacing(int rays, int spp) {
    return std::max(std::sqrt(8.0F * static_cast<float>(std::min(rays, 512)) / static_cast<float>(spp)),
                    4.0F);
}

const Preset& preset_of(const IrradianceSettings& settings) {
    return presets.at(static_cast<std::size_t>(settings.quality));
}

}  // namespace

RecordControls::RecordControls(const IrradianceSettings& settings, ivec2 image_size, int spp)
    : error{settings.error.value_or(preset_of(settings).error)},
      rays{settings.rays.value_or(preset_of(settings).rays)},
      min_spacing{settings.min_spacing.value_or(
          std::max(static_cast<float>(image_size.y) / preset_of(settings).spacings_a_height,
                   affordable_spacing(rays, spp)))},
      max_spacing{std::max(settings.max_spacing.value_or(6 * min_spacing), min_spacing)},
      max_records{static_cast<std::size_t>(settings.max_records.value_or(4'000'000))} {}

RecordCache::RecordCache(const World& world, const RenderSettings& settings)
    : world_{world}, controls_{settings.irradiance, settings.size, settings.spp} {}

std::shared_ptr<RecordCell> RecordCache::cell(const SiteCell& key) {
    Shard& shard = shards_[(key.hash() >> 32) % shards_.size()];
    const std::scoped_lock lock{shard.mutex};
    if (const auto found = shard.cells.find(key); found != shard.cells.end()) return found->second;

    const std::size_t budget = controls_.max_records / shards_.size();
    if (shard.records > budget) drop_older(shard, frame_);
    if (shard.records > budget) drop_older(shard, frame_ + 1);
    const std::vector<Site> sites = find_sites(world_, key);
    auto cell = std::make_shared<RecordCell>(RecordCell{key, std::vector<Record>(sites.size())});
    cell->groups.resize((sites.size() + 7) / 8);
    for (int i = 0; i < std::ssize(sites); ++i) {
        cell->records[i].site = sites[i];
        cell->groups[i / 8].origins.set(i % 8, sites[i].origin);
        cell->groups[i / 8].normals.set(i % 8, sites[i].normal);
    }
    shard.records += 1 + sites.size();
    return shard.cells[key] = std::move(cell);
}

void RecordCache::drop_older(Shard& shard, std::uint32_t frame) {
    std::erase_if(shard.cells, [&](const auto& entry) {
        const std::vector<Record>& records = entry.second->records;
        if (std::ranges::any_of(records, [&](const Record& record) { return record.last_used >= frame; }))
            return false;
        shard.records -= 1 + records.size();
        return true;
    });
}

std::vector<Site> RecordCache::used_sites() const {
    std::vector<Site> sites;
    for (const Shard& shard : shards_) {
        for (const auto& [key, cell] : shard.cells) {
            for (const Record& record : cell->records) {
                if (record.last_used == frame_) sites.push_back(record.site);
            }
        }
    }
    return sites;
}

}  // namespace lamplight
