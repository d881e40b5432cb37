#pragma once

#include "geometry/ray.hpp"
#include "scene/scene.hpp"

namespace lamplight {

/// A camera with an image: from pixel coordinates to rays, and back.
class CameraRays {
public:
    CameraRays(const Camera& camera, ivec2 size, const dvec3& origin)
        : position_{dvec3{camera.to_world[3]} - origin},
          right_{camera.to_world[0]},
          down_{-camera.to_world[1]},
          forward_{-camera.to_world[2]},
          center_{vec2{size} / 2.0F},
          pitch_{(camera.orthographic ? camera.half_height : std::tan(camera.fov / 2)) / center_.y},
          near_{camera.near},
          far_{camera.far},
          orthographic_{camera.orthographic} {}

    Ray ray(vec2 pixel) const {
        const vec2 film = (pixel - center_) * pitch_;
        const vec3 across = film.x * right_ + film.y * down_;
        if (orthographic_) return {position_ + across, forward_, near_, far_};
        const float length = glm::length(forward_ + across);
        return {position_, glm::normalize(forward_ + across), near_ * length, far_ * length};
    }

    /// Along the view axis.
    float depth(const vec3& point) const { return glm::dot(point - position_, forward_); }
    /// For a point of positive depth.
    vec2 project(const vec3& point) const {
        const vec2 across{glm::dot(point - position_, right_), glm::dot(point - position_, down_)};
        return center_ + across / (orthographic_ ? pitch_ : pitch_ * depth(point));
    }
    /// About the width of a pixel, this far along a ray.
    float pixel_width(float distance) const { return orthographic_ ? pitch_ : pitch_ * distance; }

private:
    vec3 position_;
    vec3 right_;
    vec3 down_;
    vec3 forward_;
    vec2 center_;
    float pitch_;
    float near_;
    float far_;
    bool orthographic_;
};

}  // namespace lamplight
