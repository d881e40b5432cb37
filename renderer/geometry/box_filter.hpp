#pragma once

#include <bitset>
#include <span>
#include <vector>

#include "core/math.hpp"
#include "lamplight/visibility/box.hpp"

namespace lamplight {

/// Tells in a few steps that a point is in none of many boxes: a Bloom filter over the cubes of a grid.
class BoxFilter {
public:
    BoxFilter() = default;
    explicit BoxFilter(std::span<const Box> boxes);

    bool may_hold(const vec3& point) const {
        return cubes_[slot(cube_of(point))] ||
               std::ranges::any_of(large_, [&](const Box& box) { return box.contains(point); });
    }

private:
    static constexpr int slot_bits = 17;

    glm::ivec3 cube_of(const vec3& point) const {
        return glm::clamp(glm::floor(point * scale_), -1e9F, 1e9F);
    }
    static std::size_t slot(const glm::uvec3& cube) {
        return (cube.x * 0x9E3779B1 + cube.y * 0x85EBCA77 + cube.z * 0xC2B2AE3D) >> (32 - slot_bits);
    }

    float scale_ = 1;
    std::bitset<1U << slot_bits> cubes_;
    std::vector<Box> large_;  ///< They would fill too many cubes.
};

}  // namespace lamplight
