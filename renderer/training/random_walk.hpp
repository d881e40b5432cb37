#pragma once

#include <functional>

#include "geometry/world.hpp"

namespace lamplight {

struct WalkStep {
    vec3 origin;  ///< Just off the surface.
    vec3 normal;
    float albedo;
    float weight;   ///< Of the mirrors and glass since the step before.
    bool cullable;  ///< Its part stays put.
};

/// Follows `ray` by the BSDF, through mirrors and glass, and calls `visit` at each matte or glossy surface
/// until that returns false. Returns the direction in which it has left the scene, or else zero.
vec3 random_walk(const World& world, Ray ray, std::uint64_t key,
                 const std::function<bool(const WalkStep&)>& visit);

/// A uniform number that `key` names.
inline float uniform(std::uint64_t key) {
    return static_cast<float>(key >> 40) * 0x1p-24F;
}

}  // namespace lamplight
