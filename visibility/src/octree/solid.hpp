#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "octree/topology.hpp"
#include "octree/triangle.hpp"

namespace lamplight::visibility {

inline constexpr std::uint32_t none = ~std::uint32_t{0};

/// A connected mesh in which an even number of faces meet at every edge. Any path from its inside to its
/// outside crosses a face, whatever the winding and even if the mesh cuts itself.
class Solid {
public:
    explicit Solid(std::vector<Triangle> triangles);

    const Box& bounds() const { return bounds_; }
    /// By the parity of a vertical ray. Empty when the ray passes too near an edge to be sure.
    std::optional<bool> contains(const glm::dvec3& point) const;
    /// True only if all of `box` is outside.
    bool is_apart_from(const Box& box) const;

private:
    glm::ivec2 column_of(const glm::dvec3& point) const;
    template <typename Visit>
    void for_each_column(const Box& box, Visit visit) const;

    std::vector<Triangle> triangles_;
    Box bounds_;
    int side_;  ///< Triangles are binned in `side_` by `side_` vertical columns.
    std::vector<std::vector<std::uint32_t>> columns_;
};

struct Solids {
    Solids() = default;
    Solids(std::span<const Face> faces, const Topology& topology);

    std::vector<Solid> solids;
    std::vector<std::uint32_t> of_face;  ///< `none` for a face of an open mesh.
};

}  // namespace lamplight::visibility
