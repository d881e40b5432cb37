#pragma once

#include "integrators/path_tracer.hpp"
#include "irradiance/hemisphere.hpp"
#include "irradiance/record_cache.hpp"

namespace lamplight {

/// One thread's access to the records. It gathers those that nobody has yet.
class RecordReader {
public:
    /// `ends` is where the gather rays end, if not null.
    RecordReader(const RenderContext& context, RecordCache& cache, LightCache* ends)
        : context_{context}, cache_{cache}, tracer_{context, ends} {}

    struct Neighbour {
        Record* record;
        const SiteCell* cell;
        std::uint32_t index;
        float weight;
    };

    /// The records of a level that have some affinity with `point`. Valid until the next call.
    std::span<Neighbour> neighbours(const Site& point, int level);

    /// The radius that the geometry alone allows. Cheap, so it is asked first.
    float clear_radius(const Neighbour& neighbour);
    const Record& gathered(const Neighbour& neighbour);

    const RayTally& tally() const { return tracer_.tally(); }

private:
    void add_neighbours(RecordCell& cell, const Site& point, float radius);
    HemisphereSum sum_light(const Site& site, float reach, std::uint64_t key);
    void gather(Record& record, float reach, std::uint64_t key);

    const RenderContext& context_;
    RecordCache& cache_;
    PathTracer tracer_;
    std::vector<Path> paths_;
    std::vector<Neighbour> neighbours_;
    /// The cells last used, which spares the shared cache's locks. Eight adjacent ones never collide.
    std::array<std::shared_ptr<RecordCell>, 2048> recent_;
};

}  // namespace lamplight
