#pragma once

#include <functional>
#include <vector>

#include "geometry/ray.hpp"
#include "scene/pose.hpp"
#include "scene/projection.hpp"

namespace lamplight {

/// A camera with an image: from pixel coordinates to rays, and back.
class CameraRays {
public:
    CameraRays(const Exposure& exposure, int index, ivec2 size, const dvec3& origin)
        : camera_{exposure.middle().cameras.at(index)}, view_{view_of(camera_, size, origin)} {
        if (exposure.poses.size() == 1) return;
        for (const Pose& pose : exposure.poses) steps_.push_back(view_of(pose.cameras[index], size, origin));
    }

    bool has_lens() const { return camera_.aperture > 0; }
    bool has_shutter() const { return !steps_.empty(); }

    /// `lens` is a point of the unit disk.
    Ray ray(vec2 pixel, vec2 lens = vec2{0}, float time = mid_shutter) const {
        return has_shutter() ? ray(at_time(steps_, time, std::identity{}), pixel, lens, time)
                             : ray(view_, pixel, lens, time);
    }

    /// Along the view axis.
    float depth(const vec3& point) const { return glm::dot(point - view_.frame[3], view_.frame[2]); }

    /// For a point of positive depth.
    vec2 project(const vec3& point) const {
        const vec3 step = point - view_.frame[3];
        const vec2 across{glm::dot(step, view_.frame[0]), glm::dot(step, view_.frame[1])};
        return view_.projection.to_pixel(camera_.orthographic ? across : across / depth(point));
    }

    /// About the width of a pixel, this far along a ray.
    float pixel_width(float distance) const {
        return camera_.orthographic ? view_.projection.pitch : view_.projection.pitch * distance;
    }

private:
    struct View {
        glm::mat4x3 frame;  ///< Right, down, forward, and the position.
        Projection projection;

        View operator+(const View& other) const {
            return {frame + other.frame,
                    {projection.center + other.projection.center, projection.pitch + other.projection.pitch}};
        }
        View operator-(const View& other) const { return *this + other * -1; }
        View operator*(float factor) const {
            return {frame * factor, {projection.center * factor, projection.pitch * factor}};
        }
    };

    static View view_of(const Camera& camera, ivec2 size, const dvec3& origin) {
        const dmat4& m = camera.to_world;
        return {{vec3{m[0]}, vec3{-m[1]}, vec3{-m[2]}, vec3{dvec3{m[3]} - origin}},
                Projection::of(camera, size)};
    }

    [[gnu::always_inline]] Ray ray(const View& view, vec2 pixel, vec2 lens, float time) const {
        const vec2 film = view.projection.to_film(pixel);
        const vec3 across = film.x * view.frame[0] + film.y * view.frame[1];
        vec3 origin = view.frame[3] + (camera_.orthographic ? across : vec3{0});
        vec3 step = view.frame[2] + (camera_.orthographic ? vec3{0} : across);
        if (has_lens()) {
            const vec3 offset = camera_.aperture / 2 * (lens.x * view.frame[0] + lens.y * view.frame[1]);
            origin += offset;
            step -= offset / camera_.focus_distance;
        }
        const float length = glm::length(step);
        return {origin, step * (1 / length), camera_.near * length, camera_.far * length, time};
    }

    Camera camera_;
    View view_;
    std::vector<View> steps_;
};

}  // namespace lamplight
