/// Which lit patches a region's bounce rays should aim at. The idea is that of Lu, Chang, Hedstrom and Li,
/// "Real-Time Path Guiding Using Bounding Voxel Sampling" (2024). The patches are a cut through a tree, as in
/// Walter et al., "Lightcuts" (2005), which is refined where shadow rays find it visible.
#pragma once

#include "guiding/light_field.hpp"
#include "training/photon_tree.hpp"

namespace lamplight {

struct RegionPatches {
    std::vector<PatchGroup> groups;
    float guided = 0;    ///< About the irradiance from those.
    float unguided = 0;  ///< From the rest of the photons, which the BSDF's samples find well enough.
};

RegionPatches find_bright_patches(const World& world, const PhotonTree& tree,
                                  std::span<const SurfacePoint> points, std::uint64_t key);

}  // namespace lamplight
