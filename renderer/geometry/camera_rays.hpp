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
        : camera_{exposure.middle().cameras.at(index)}, size_{size}, view_{view_of(camera_, size, origin)} {
        if (exposure.poses.size() == 1) return;
        for (const Pose& pose : exposure.poses) steps_.push_back(view_of(pose.cameras[index], size, origin));
    }

    ivec2 size() const { return size_; }
    vec3 position() const { return view_.frame[3]; }
    bool has_lens() const { return camera_.aperture > 0; }
    bool has_shutter() const { return !steps_.empty(); }

    /// `lens` is a point of the unit disk.
    Ray ray(vec2 pixel, vec2 lens = vec2{0}, float time = mid_shutter) const {
        return has_shutter() ? ray(view_at(time), pixel, lens, time) : ray(view_, pixel, lens, time);
    }

    /// Along the view axis.
    float depth(const vec3& point) const { return glm::dot(point - view_.frame[3], view_.frame[2]); }

    /// The inverse of `ray`.
    struct Sighting {
        vec2 pixel;
        Ray ray;           ///< Through that pixel, and so through the point.
        float pixel_area;  ///< Across the ray, at the point.
    };
    /// Empty if the point is not between the near and the far plane.
    std::optional<Sighting> sight(const vec3& point, vec2 lens = vec2{0}, float time = mid_shutter) const {
        const View view = has_shutter() ? view_at(time) : view_;
        // Between two steps its axes are not quite orthonormal.
        const vec3 local = glm::inverse(glm::mat3{view.frame}) * (point - view.frame[3]);
        if (!(local.z > camera_.near && local.z < camera_.far)) return std::nullopt;
        const vec2 across =
            vec2{local} - camera_.aperture / 2 * lens * (1 - local.z / camera_.focus_distance);
        const float magnification = camera_.orthographic ? 1 : local.z;
        const vec2 pixel = view.projection.to_pixel(across / magnification);
        const Ray through = ray(view, pixel, lens, time);
        return {{pixel, through,
                 square(view.projection.pitch * magnification) * glm::dot(through.direction, view.frame[2])}};
    }

    /// That of a pixel.
    RayCone cone() const {
        const float pitch = view_.projection.pitch;
        return camera_.orthographic ? RayCone{pitch, 0} : RayCone{0, pitch};
    }
    /// About the width of a pixel, this far along a ray.
    float pixel_width(float distance) const { return cone().width + cone().spread * distance; }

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

    View view_at(float time) const { return at_time(steps_, time, std::identity{}); }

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
    ivec2 size_;
    View view_;
    std::vector<View> steps_;
};

}  // namespace lamplight
