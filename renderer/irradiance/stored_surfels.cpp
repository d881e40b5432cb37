#include "irradiance/stored_surfels.hpp"

namespace lamplight {

ByteWriter write_surfels(const PlacedSurfels& placed, const Gathering& gathering) {
    ByteWriter out;
    out.value(stored_surfels_version);
    out.array(placed.surfels.cells.nodes);
    out.array(placed.surfels.starts);
    out.array(placed.surfels.items);
    out.array(placed.witnesses);
    out.array(gathering.direct);
    out.array(gathering.traced);
    out.array(gathering.trusts);
    out.array(gathering.crossed);
    for (const std::vector<Link>& links : gathering.links) out.array(links);
    return out;
}

bool read_surfels(std::span<const std::byte> bytes, std::size_t groups, PlacedSurfels& placed,
                  Gathering& gathering) try {
    ByteReader in{bytes};
    if (in.value<std::uint32_t>() != stored_surfels_version) return false;
    placed = {{{in.array<SurfaceCells::Node>()}, in.array<std::uint32_t>(), in.array<Surfel>()},
              in.array<std::array<vec3, 2>>()};
    gathering.direct = in.array<Color>();
    gathering.traced = in.array<Color>();
    gathering.trusts = in.array<Trust>();
    gathering.crossed = in.array<std::uint32_t>();

    const Surfels& surfels = placed.surfels;
    const std::size_t count = surfels.items.size();
    gathering.links.resize(count);
    for (std::vector<Link>& links : gathering.links) {
        links = in.array<Link>();
        if (std::ranges::any_of(links,
                                [&](const Link& link) { return link.surfel >= count || link.bounces == 0; }))
            return false;
    }
    return in.bytes.empty() && !surfels.starts.empty() && surfels.cells.is_sound(surfels.starts.size() - 1) &&
           std::ranges::is_sorted(surfels.starts) && surfels.starts.back() == count &&
           placed.witnesses.size() == count && gathering.trusts.size() == count &&
           gathering.crossed.size() == count && gathering.direct.size() == count * groups &&
           gathering.traced.size() == count * groups;
} catch (const std::invalid_argument&) {
    return false;
}

}  // namespace lamplight
