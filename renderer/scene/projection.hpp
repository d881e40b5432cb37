#pragma once

#include <algorithm>
#include <cmath>

#include "scene/scene.hpp"

namespace lamplight {

/// Between pixels and the film: the plane at unit depth, or for an orthographic camera any. Y runs down.
struct Projection {
    static Projection of(const Camera& camera, ivec2 size) {
        const vec2 half = vec2{size} / 2.0F;
        return {half + 2 * std::max(half.x, half.y) * vec2{-camera.shift.x, camera.shift.y},
                (camera.orthographic ? camera.half_height : std::tan(camera.fov / 2)) / half.y};
    }

    vec2 to_film(vec2 pixel) const { return (pixel - center) * pitch; }
    vec2 to_pixel(vec2 film) const { return center + film / pitch; }

    vec2 center;  ///< The pixel on the lens's axis.
    float pitch;  ///< The width of a pixel on the film.
};

}  // namespace lamplight
