#pragma once

#include "core/digest.hpp"
#include "geometry/probe.hpp"
#include "lights/light_set.hpp"

namespace lamplight {

/// Whether the pass may use the part's triangles as blockers.
inline bool can_block(const Part& part) {
    return !part.moves && !part.shared && !part.see_through;
}

/// The triangles of the parts that stay put and are not instances, in their order. Their reach
/// covers the origins of rays. The world's shadow proxies follow them.
std::vector<visibility::Face> collect_faces(const World& world);
/// Without lifted origins and proxies. The keys of version 0.1's caches are of these.
std::vector<visibility::Face> plain_faces(const World& world);

/// All that the visibility pass depends on. It is the same for every frame and camera.
struct PassInput {
    PassInput(const World& world, const LightSet& lights, const RenderSettings& settings,
              std::span<const Probe> probes = {});

    /// The box that holds the far end of every shadow ray to `light`, where it is now.
    Box viewcell(const LightSet& lights, std::uint32_t light) const;
    /// All that a panel or a spot can shine on. Nothing for a light that shines all round.
    std::optional<visibility::HalfSpace> front(const LightSet& lights, std::uint32_t light) const;
    /// For a coarse pass: fewer voxels, and boxes in place of the finest detail.
    void simplify();

    /// Of all but the faces, and of `with_faces`.
    Digest digest(std::span<const visibility::Face> with_faces) const;

    std::vector<visibility::Face> faces;
    visibility::OctreeOptions octree;
    std::optional<int> keep_levels;
    std::vector<Box> viewcells;  ///< By light; empty for one that moves.
    /// The paths of the moving parts are among the receivers, so that points on them may be asked about.
    bool covers_motion = true;

private:
    void add_motion(const World& world);

    std::vector<visibility::HalfSpace> fronts_;  ///< Of the lights that stay put, for the digest.
    Box bounds_;
    float greatest_offset_ = 0;
};

}  // namespace lamplight
