#pragma once

#include "core/control.hpp"
#include "irradiance/surfel_placement.hpp"
#include "irradiance/surfel_reader.hpp"

namespace lamplight {

/// A gather path that has ended at another surfel, or passed by it.
struct Link {
    Color weight;
    std::uint32_t surfel : 28;
    std::uint32_t bounces : 2;  ///< On the way there; 3 stands for more.
    std::uint32_t trust : 2;    ///< A `Trust`.
};

/// What rays have found out about each surfel. Light is irradiance over pi, with the groups of a surfel side
/// by side.
struct Gathering {
    Gathering(std::size_t surfels, std::size_t groups)
        : direct(surfels * groups, Color{0}),
          traced(direct),
          trusts(surfels),
          crossed(surfels),
          links(surfels) {}

    std::vector<Color> direct;
    std::vector<Color> traced;  ///< The bounced light that its gather paths have sampled themselves.
    std::vector<Trust> trusts;
    std::vector<std::uint32_t> crossed;  ///< A bit for each watched box that a ray of its has crossed.
    std::vector<std::vector<Link>> links;
};

struct GatherPlan {
    std::uint32_t points;  ///< On each surfel.
    std::span<const Box> watched;
};

/// Each replaces what `gathering` has for the surfels with these indices. Direct light comes first, and
/// settles their trust. Their random numbers are the same each time.
void gather_direct(const RenderContext& context, const PlacedSurfels& placed,
                   std::span<const std::uint32_t> indices, const GatherPlan& plan, const Control& control,
                   Gathering& gathering);
void gather_bounced(const RenderContext& context, const PlacedSurfels& placed,
                    std::span<const std::uint32_t> indices, const GatherPlan& plan, const Control& control,
                    Gathering& gathering);

}  // namespace lamplight
