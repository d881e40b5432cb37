#include "irradiance/surfel_reader.hpp"

#include "core/prefetch.hpp"
#include "integrators/shade.hpp"

namespace lamplight {
namespace {

/// A ray's cone must be this many of a surfel's radii wide, or the surfel would show in a corner or a gloss.
constexpr float least_cone_radii = 0.5F;

bool may_end(const Arrival& arrival) {
    const Path& path = arrival.path;
    return path.sharpness == Sharpness::scattered && path.bounces > 0 && path.bounces_left >= 0 &&
           !path.submerged && !arrival.surface.part->moves;
}

}  // namespace

void SurfelReader::find_surfels(std::span<const Arrival> arrivals) {
    origins_.clear();
    cells_.clear();
    for (const auto& [path, surface] : arrivals) {
        origins_.push_back(surface.origin_towards(surface.normal));
        cells_.push_back(SurfaceCells::root_of(surface.normal));
    }
    surfels_.cells.find(origins_, cells_);
    for (const std::uint32_t cell : cells_) __builtin_prefetch(surfels_.items.data() + surfels_.starts[cell]);
    found_.resize(arrivals.size());
    simd::dispatch([&] {
        for (std::size_t i = 0; i < arrivals.size(); ++i)
            found_[i] = surfels_.find_in(cells_[i], origins_[i], arrivals[i].surface.normal);
    });
}

std::span<const SurfelReader::Reading> SurfelReader::read(Wave& wave) {
    readings_.clear();
    if (std::ranges::none_of(wave.arrivals, may_end)) return {};
    find_surfels(wave.arrivals);

    std::size_t kept = 0;
    for (std::size_t i = 0; i < wave.arrivals.size(); ++i) {
        auto& [path, surface] = wave.arrivals[i];
        const std::uint32_t found = found_[i];
        Reading reading{path.sample, found, Color{0}, path.bounces, path.bounces_left, Trust::nothing};
        if (found != Surfels::none && may_end(wave.arrivals[i]) && trusts_[found] != Trust::nothing &&
            path.cone.width >= least_cone_radii * surfels_.items[found].radius) {
            if (const auto albedo =
                    matte_albedo(scene_, surface, -path.ray.direction, texture_footprint(path))) {
                reading.weight = path.throughput * *albedo;
                reading.trust = trusts_[found];
                path.bounces_left = 0;
            }
        }
        if (found == Surfels::none && surfels_.starts[cells_[i]] < surfels_.starts[cells_[i] + 1])
            reading.surfel = surfels_.starts[cells_[i]];
        if (reading.surfel != Surfels::none) readings_.push_back(reading);
        if (reading.trust != Trust::whole) wave.arrivals[kept++] = wave.arrivals[i];
    }
    wave.arrivals.resize(kept);
    return readings_;
}

}  // namespace lamplight
