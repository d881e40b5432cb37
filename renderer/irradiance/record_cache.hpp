#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <unordered_map>

#include "irradiance/sites.hpp"
#include "scene/settings.hpp"

namespace lamplight {

/// `IrradianceSettings` with nothing left open.
struct RecordControls {
    RecordControls(const IrradianceSettings& settings, ivec2 image_size, int spp);

    float error;
    int rays;
    float min_spacing;
    float max_spacing;
    std::size_t max_records;
};

/// The indirect irradiance around one site. Its values are worked out when they are first wanted.
struct Record {
    Site site{};

    std::once_flag probed;
    float clearance = 0;  ///< The root of the harmonic mean of the squared distances to what the site sees.

    std::once_flag gathered;
    Color irradiance{0};
    vec3 translation{0};  ///< Both gradients are relative to the irradiance.
    vec3 rotation{0};
    float radius = 0;  ///< Within which its error is acceptable.

    std::atomic<std::uint32_t> last_used = 0;  ///< The cache's frame count.
};

struct RecordCell {
    SiteCell key;
    std::vector<Record> records;
    std::vector<SiteGroup> groups;  ///< Of the records' sites.
};

/// The records of one lighting of one world, shared by all threads and frames. Each is a pure function of
/// its cell, so this is only a memo: what it holds, or has dropped to stay small, changes no pixel.
class RecordCache {
public:
    RecordCache(const World& world, const RenderSettings& settings);

    const RecordControls& controls() const { return controls_; }

    std::shared_ptr<RecordCell> cell(const SiteCell& key);

    /// When the cache is full, the records that the present frame has not used go first.
    void next_frame() { ++frame_; }
    std::uint32_t frame() const { return frame_; }
    /// Of the records that pixels of this frame have used.
    std::vector<Site> used_sites() const;

private:
    struct Hash {
        std::size_t operator()(const SiteCell& key) const { return key.hash(); }
    };
    struct Shard {
        std::mutex mutex;
        std::unordered_map<SiteCell, std::shared_ptr<RecordCell>, Hash> cells;
        std::size_t records = 0;  ///< A cell counts as one more.
    };

    static void drop_older(Shard& shard, std::uint32_t frame);

    const World& world_;
    RecordControls controls_;
    std::uint32_t frame_ = 1;
    std::array<Shard, 64> shards_;
};

}  // namespace lamplight
