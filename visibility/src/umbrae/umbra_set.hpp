#pragma once

#include <unordered_map>

#include "umbrae/umbra.hpp"

namespace lamplight::visibility {

/// The umbrae of polygons from one viewcell, cast on demand, and the tests of boxes against several.
class UmbraSet {
public:
    using List = std::span<const std::uint32_t>;

    UmbraSet(std::span<const Polygon> polygons, const Box& viewcell)
        : polygons_{polygons}, viewcell_{viewcell} {}

    /// The index of the polygon's umbra, or `none` if it has none.
    std::uint32_t activate(std::uint32_t polygon);
    /// The polygon is active already, or cannot be.
    bool is_spent(std::uint32_t polygon) const;

    /// Appends to `stack` those of its umbrae, from `first` on, that may help to hide `box`.
    void select(std::vector<std::uint32_t>& stack, std::size_t first, const Box& box) const;
    /// Whether one of `umbrae` hides `box`, alone or with the polygons that it joins.
    bool hide(const Box& box, List umbrae);
    /// Shrinks `box` to the bounds of what `umbrae` may leave visible. True if nothing is left.
    bool carve(Box& box, List umbrae);

private:
    std::uint32_t cast(std::uint32_t polygon);
    bool hide_jointly(std::uint32_t start, const glm::vec3& center, const glm::vec3& half_size);
    /// The umbra on the far side of a side, or `none` at a silhouette or a free edge.
    std::uint32_t across(std::uint32_t umbra, int side);

    static constexpr std::uint32_t unknown = none - 1;

    std::span<const Polygon> polygons_;
    Box viewcell_;
    std::vector<Umbra> umbrae_;
    std::vector<std::array<std::uint32_t, Polygon::max_sides>> neighbours_;
    std::unordered_map<std::uint32_t, std::uint32_t> of_polygon_;
};

}  // namespace lamplight::visibility
