/// What can be seen from a rectangle of a city map or a floor plan. Build a `Map` once, then ask
/// `exact_visible_set` (2D) or a `Quadtree` (2D and 2.5D). All three may be shared between threads.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "lamplight/visibility/box.hpp"

namespace lamplight::visibility {

using Rect = BasicBox<2, double>;
using Polyline = std::vector<glm::dvec2>;
/// An outline and its holes, in either winding. Each ring closes itself.
using Rings = std::vector<Polyline>;
/// Indices of objects, in rising order.
using VisibleSet = std::vector<std::uint32_t>;

/// An object that stands on level ground. Footprints may touch, cross and overlap.
struct Footprint {
    std::vector<Rings> polygons;
    std::vector<Polyline> lines;  ///< Walls of no thickness.
    double height = 1;            ///< For 2D, leave all heights equal and the eye on the ground.
    bool blocks = true;           ///< False for what is raised, transparent or may move.
};

struct Plan;

/// The footprints, rounded to 2^-34 of their extent. Walls block from both sides.
class Map {
public:
    /// Throws `std::invalid_argument` for a value that is not finite or a negative height.
    explicit Map(std::span<const Footprint> footprints);

    const Plan& plan() const { return *plan_; }

private:
    std::shared_ptr<const Plan> plan_;
};

/// The objects that meet `viewcell`, or that a beam of rays from it reaches. Heights are ignored.
/// After Bittner, Přikryl and Slavík, "Exact Regional Visibility using Line Space Partitioning" (2003).
VisibleSet exact_visible_set(const Map& map, const Rect& viewcell);

struct QuadtreeOptions {
    static constexpr int max_depth = 20;

    /// Levels below the root. By default, voxels are small beside the walls, within a budget.
    std::optional<int> depth;
    /// Stop at voxels that are smaller than their distance from the viewcell times this. 0 never stops.
    double detail_angle = 1.0 / 144;
    /// Scattered blockers that are smaller than the viewcell have no umbrae to fuse. A viewcell that takes
    /// more nodes than this is among such, and its set is also cut down to what the exact method sees past
    /// the blockers of median height or more.
    std::size_t node_budget = 20'000;
};

struct HeightField;

/// Occluder fusion in 2D and 2.5D, after Schaufler, Dorsey, Decoret and Sillion, "Conservative Volumetric
/// Visibility with Occluder Fusion" (2000), sections 4 and 6.
class Quadtree {
public:
    explicit Quadtree(const Map& map, const QuadtreeOptions& options = {});

    /// Holds every object that can be seen from `viewcell`, at any height up to `eye_height`.
    VisibleSet visible_set(const Rect& viewcell, double eye_height = 0) const;

    int depth() const;

private:
    Map map_;
    std::shared_ptr<const HeightField> field_;
    QuadtreeOptions options_;
    double median_height_ = 0;
    VisibleSet taller_;  ///< The objects that are above the median height.
};

struct StreetOptions {
    double cell_length = 20;  ///< The most street that one viewcell covers.
    double width = 4;
};

/// Boxes around successive pieces of each street. Together they cover the streets.
std::vector<Rect> street_cells(std::span<const Polyline> streets, const StreetOptions& options = {});

/// Touching viewcells that share one set: the unit in which a walkthrough loads its model.
struct Section {
    std::vector<std::uint32_t> cells;
    VisibleSet visible;                     ///< The union of the cells' sets.
    std::vector<std::uint32_t> neighbours;  ///< The sections that it touches, and so should prefetch.
};

/// Merges greedily (section 7.1). No section's set exceeds that of any of its cells by more than
/// `max_difference` objects. `sets` is parallel to `cells`.
std::vector<Section> merge_into_sections(std::span<const Rect> cells, std::span<const VisibleSet> sets,
                                         std::size_t max_difference);

}  // namespace lamplight::visibility
