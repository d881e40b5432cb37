#pragma once

#include "integrators/path.hpp"
#include "lights/light_bounds.hpp"

namespace lamplight {

/// The vertices of a wave that take light, in sets that share one choice of lights. Primary vertices join
/// their neighbours, whatever their pixels; any other is alone.
class Patches {
public:
    /// A patch reaches this many times the width of its first vertex's ray cone.
    static constexpr float cones_across = 8;

    /// Of the vertices that are `primary`, or of the rest. Unless they may `join`, each is alone.
    void gather(std::span<const Vertex> vertices, bool primary, bool join);

    std::size_t size() const { return starts_.size() - 1; }
    /// Indices of vertices.
    std::span<const std::uint32_t> operator[](std::size_t patch) const {
        return std::span{members_}.subspan(starts_[patch], starts_[patch + 1] - starts_[patch]);
    }
    std::span<const std::uint32_t> all() const { return members_; }

private:
    std::vector<std::uint32_t> members_;
    std::vector<std::uint32_t> starts_;
    std::vector<std::uint32_t> leaders_;
    std::vector<std::uint32_t> patch_of_;
};

/// Bounds the places and the horizons of a patch's vertices.
Patch patch_around(std::span<const Vertex> vertices, std::span<const std::uint32_t> members);

}  // namespace lamplight
