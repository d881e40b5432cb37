#pragma once

#include "film/pixel_window.hpp"
#include "geometry/camera_rays.hpp"
#include "integrators/path.hpp"
#include "sampling/pixel_filter.hpp"

namespace lamplight {

/// Makes the paths that leave a camera.
class CameraPaths {
public:
    CameraPaths(const CameraRays& camera, const FilterSampler& filter, std::uint64_t seed)
        : camera_{camera}, filter_{filter}, seed_{seed} {}

    /// Samples `first` to `first + count` of each pixel in turn. They are valid until the next call.
    std::span<const Path> generate(std::span<const ivec2> pixels, int first, int count);

private:
    const CameraRays& camera_;
    const FilterSampler& filter_;
    std::uint64_t seed_;
    std::vector<Path> paths_;
};

}  // namespace lamplight
