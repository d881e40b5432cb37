#pragma once

#include "integrators/context.hpp"
#include "integrators/wave.hpp"

namespace lamplight {

/// From arrivals to vertices, by their materials and textures.
void shade(const RenderContext& context, Wave& wave);

/// The samples of a pixel filter its textures already. This part of its cone adds no blur that shows.
inline Footprint texture_footprint(const Path& path) {
    return {path.cone.width / 8, path.sharpness == Sharpness::scattered && path.showing == 0};
}

/// Of the surface that the path's sample shows.
inline void note_features(Wave& wave, const Path& path, const Color& albedo, const vec3& normal) {
    if (path.showing == 0) return;
    SampleSums& sums = wave.sums[path.sample];
    sums.albedo += glm::min(path.throughput * albedo, 1.0F);
    sums.normal += path.showing * normal;
}

}  // namespace lamplight
