#pragma once

#include "core/control.hpp"
#include "integrators/context.hpp"
#include "irradiance/surfels.hpp"
#include "training/viewers.hpp"

namespace lamplight {

struct PlacedSurfels {
    Surfels surfels;
    /// For each, points on it that bounce rays have come to. A small, bright spot that those were guided to
    /// is among them, where even samples of its area would miss it.
    std::vector<std::array<vec3, 2>> witnesses;
};

/// Covers the places where the bounce rays of so many paths from the viewers land, on parts that stay put.
PlacedSurfels place_surfels(const RenderContext& context, const Viewers& viewers, std::uint32_t paths,
                            const Control& control);

/// The surfel's own surface, below or above a point of its plane. Empty if there is none within its bounds.
std::optional<Surface> surface_under(const World& world, const Surfel& surfel, const vec3& point);

}  // namespace lamplight
