/// Conservative visibility from a box, in 3D: build an `Octree` once, then a `PrunedTree` for each
/// viewcell. After Schaufler, Dorsey, Decoret and Sillion, "Conservative Volumetric Visibility with
/// Occluder Fusion" (2000). "Hidden" is proven; "not hidden" means "maybe visible".
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "lamplight/visibility/box.hpp"

namespace lamplight::visibility {

/// A triangle of the scene, with finite corners. Winding does not matter.
struct Face {
    std::array<glm::vec3, 3> corners;
    /// Points up to this far from the face count as lying on it: a ray tracer's offset, say.
    float reach = 0;
    /// Faces join along an edge only if they are in one group and share its ends bit for bit.
    std::uint32_t group = 0;
    /// False for a face that light may pass, or that may move: it only receives.
    bool blocks = true;
};

/// Whether each face belongs to a closed mesh, which blocks as a volume and not just as a surface.
std::vector<bool> find_solid_faces(std::span<const Face> faces);

/// The octree's root cube, cut into `resolution` steps along each axis.
struct Grid {
    static constexpr int max_depth = 20;
    static constexpr int resolution = 1 << max_depth;

    glm::dvec3 origin{0};
    double step = 1;

    glm::dvec3 to_grid(const glm::vec3& point) const { return (glm::dvec3{point} - origin) / step; }
    /// The finest voxel that holds `point`, if the root does.
    std::optional<glm::ivec3> voxel_of(const glm::vec3& point) const {
        const glm::dvec3 p = to_grid(point);
        if (!BasicBox<3, double>{glm::dvec3{0}, glm::dvec3{resolution - 1}}.contains(p)) return std::nullopt;
        return glm::ivec3{p};
    }
    /// Which child of its ancestor at `level` holds `voxel`. Bit i is the upper half on axis i.
    static unsigned octant(const glm::ivec3& voxel, int level) {
        const int bit = max_depth - 1 - level;
        return ((voxel.x >> bit) & 1) | ((voxel.y >> bit) & 1) << 1 | ((voxel.z >> bit) & 1) << 2;
    }
};

struct OctreeOptions {
    /// Levels below the root, at most `Grid::max_depth`. By default, as many as a budget of voxels allows.
    std::optional<int> depth;
    /// Where the viewcells will be. If any are given, voxels grow with the distance from the nearest.
    std::vector<Box> focus;
    /// Volumes to treat like receiving surfaces, such as the space that a moving object sweeps.
    std::vector<Box> receivers;
    /// Called now and then while building, from any thread; it may throw to stop the work.
    std::function<void()> poll;
    /// Multiplies the budget of voxels.
    float detail = 1;
};

struct Voxels;

/// The scene as empty, opaque and boundary voxels. Immutable, so threads may share it.
class Octree {
public:
    explicit Octree(std::span<const Face> faces, const OctreeOptions& options = {});

    int depth() const;
    std::size_t bytes() const;
    const Voxels& voxels() const { return *voxels_; }

private:
    std::shared_ptr<const Voxels> voxels_;
};

/// The points with `dot(normal, point) + offset >= 0`.
struct HalfSpace {
    glm::vec3 normal{0};
    float offset = 0;
};

struct FusionOptions {
    /// Levels of the octree that the pruned copy keeps. By default, all.
    std::optional<int> keep_levels;
    /// Spend no work on empty space. The result is tighter and quicker to compute, but its answers then
    /// hold only for points on the faces and in the `receivers` that the octree was built from.
    bool surfaces_only = false;
    /// Mark the umbrae of polygons first. Thin walls and open meshes block only this way.
    bool polygon_blockers = true;
    /// Then use boxes of opaque voxels, extended into hidden space.
    bool box_blockers = true;
    /// Stop at voxels that are smaller than their distance from the viewcell times this. 0 never stops.
    float detail_angle = 1.0F / 32;
    /// For a viewcell that looks one way only. Points outside this half-space may be called hidden.
    std::optional<HalfSpace> front;
    /// Tests of a box against an umbra. As they are spent, `detail_angle` grows. What is not proven in the
    /// end stays "maybe visible".
    std::size_t work_limit = std::numeric_limits<std::size_t>::max();
};

/// The part of the octree that may be visible from one viewcell. It does not refer to the octree.
class PrunedTree {
public:
    /// Describes its eight children, a bit each. Those that are subdivided are stored side by side.
    struct Node {
        std::uint32_t first_child = 0;
        std::uint16_t subdivided = 0;
        std::uint16_t hidden = 0;
    };

    /// Hides nothing.
    PrunedTree() : nodes_(1) {}
    /// From the parts that `grid` and `nodes` return. Throws `std::invalid_argument` if they are unsound.
    PrunedTree(const Grid& grid, std::vector<Node> nodes);

    /// True only if every segment from the viewcell to `point` meets a blocking face.
    bool hides(const glm::vec3& point) const;
    /// The same for every point of `box`.
    bool hides(const Box& box) const;

    const Grid& grid() const { return grid_; }
    std::span<const Node> nodes() const { return nodes_; }
    std::size_t bytes() const { return nodes_.size() * sizeof(Node); }

private:
    Grid grid_;
    std::vector<Node> nodes_;
};

PrunedTree compute_visibility(const Octree& tree, const Box& viewcell, const FusionOptions& options = {});

/// The pruned trees turned inside out: from a point to the viewcells that may see it.
class CellLists {
public:
    /// Up to eight viewcells with neighbouring indices: `8 * group() + i` for each bit i of `members()`.
    /// Lists are shortest when viewcells that are close in space are close in order.
    struct Entry {
        std::uint32_t bits = 0;

        std::uint32_t group() const { return bits >> 8; }
        std::uint32_t members() const { return bits & 0xFF; }
    };
    /// In rising order of group.
    using List = std::span<const Entry>;

    struct Parts {
        Grid grid;
        /// Eight to a parent, the root's first. Even: twice the first child. Odd: twice the list, plus 1.
        std::vector<std::uint32_t> nodes;
        std::vector<std::uint32_t> list_starts;  ///< Equal lists are shared. List 0 holds every viewcell.
        std::vector<std::uint32_t> bases;        ///< See `base`.
        std::vector<Entry> entries;
    };

    /// The trees must come from one octree, or be default-constructed.
    explicit CellLists(std::span<const PrunedTree> trees);
    /// From what `parts` returns. Throws `std::invalid_argument` if it is unsound.
    explicit CellLists(Parts parts);

    /// The list that, with its bases, holds exactly the viewcells whose trees do not hide `point`.
    std::uint32_t find(const glm::vec3& point) const {
        const auto voxel = parts_.grid.voxel_of(point);
        if (!voxel) return 0;
        std::uint32_t node = 0;
        for (int level = 0; (node & 1) == 0; ++level) {
            node = parts_.nodes[node / 2 + Grid::octant(*voxel, level)];
        }
        return node / 2;
    }
    /// The same for each of many points, which is quicker since their waits for memory overlap.
    void find(std::span<const glm::vec3> points, std::span<std::uint32_t> lists) const;
    List list(std::uint32_t index) const {
        const Entry* entries = parts_.entries.data();
        return {entries + parts_.list_starts[index], entries + parts_.list_starts[index + 1]};
    }

    /// The list that this one adds to, or 0 for none. Where many far viewcells see a whole region, its
    /// cells share them this way, and each holds only the near ones. No viewcell is on two lists of a chain.
    std::uint32_t base(std::uint32_t index) const { return parts_.bases[index]; }

    const Parts& parts() const { return parts_; }
    std::size_t bytes() const;

private:
    Parts parts_;
};

}  // namespace lamplight::visibility
