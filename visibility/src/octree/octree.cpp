// Scene discretisation (section 4.1). Opacity comes from closed meshes and not from flood-filling,
// which would seal every hole smaller than a voxel.
#include <cmath>
#include <deque>
#include <map>
#include <numeric>
#include <stdexcept>
#include <utility>

#include <tbb/parallel_for.h>
#include <tbb/parallel_invoke.h>

#include "octree/voxels.hpp"

namespace lamplight::visibility {
namespace {

/// The automatic depth is the last whose boundary voxels fit this budget. It grows with the viewcells,
/// so that a larger scene of the same kind gets voxels of the same size.
constexpr std::size_t least_voxel_budget = 200'000;
constexpr std::size_t voxels_a_viewcell = 700;
constexpr std::size_t greatest_voxel_budget = 6'000'000;
/// A depth that the user gives is cut short here, at about 3 GB.
constexpr std::size_t voxel_limit = 1 << 24;

/// Where many faces or viewcells crowd into the same voxels, their lists outweigh the voxels. A level may
/// hold this many entries for each voxel of the budget, and for each face.
constexpr std::size_t entries_a_voxel = 16;

constexpr float unlimited = std::numeric_limits<float>::infinity();

/// A polygon is listed in nodes at most this many times its width, or in leaves up to the second factor.
/// Smaller ones are left out: their umbrae could not hold a voxel.
constexpr double listing_size = 2;
constexpr double listing_size_in_leaf = 8;

/// A point computed on a face may slide along it by this much of the face's own coordinates.
constexpr double interpolation_error = 0x1p-21;

/// Faces tend to lie at round coordinates. An odd shift keeps them off the planes between voxels.
Grid fit_grid(const Box& bounds) {
    if (bounds.empty()) return {};
    const DoubleBox box = rounded_outward(DoubleBox{bounds.min, bounds.max});
    const double extent = std::max({box.size().x, box.size().y, box.size().z, 1e-30});
    return {box.min - extent * glm::dvec3{0.010137, 0.011311, 0.012739}, extent * 1.0241 / Grid::resolution};
}

/// A node of the level being built, with the indices of what reaches it.
struct Pending {
    Cell cell;
    std::uint32_t node = 0;
    std::uint32_t enclosing = none;  ///< The smallest solid that holds the whole node.
    std::vector<std::uint32_t> faces;
    std::vector<std::uint32_t> volumes;
    std::vector<std::uint32_t>
        focus;  ///< Those that may be the nearest to a descendant, and want it subdivided.
    Box receivers;
    float nearest_focus = 0;
};

/// It grows and shrinks in small blocks, so that one level takes the room that its parents leave.
using Level = std::deque<Pending>;

class Builder {
public:
    Builder(std::span<const Face> faces, const OctreeOptions& options) : faces_{faces}, options_{options} {
        const Topology topology{faces};
        tbb::parallel_invoke(
            [&] {
                solids_ = Solids{faces, topology};
            },
            [&] {
                polygons_ = Polygons{faces, topology};
            });
        Box bounds;
        reaches_.reserve(faces.size());
        for (const Face& face : faces) {
            const Box tight = bounds_of(face.corners);
            bounds.extend(tight.grown(face.reach));
            reaches_.push_back(rounded_outward(tight.grown(face.reach)));
        }
        for (const Box& volume : options.receivers) bounds.extend(volume);
        voxels_.grid = fit_grid(bounds);
        intern({});
    }

    Voxels build() && {
        Level level{restrict_to(Cell{}, everything())};
        voxels_.nodes.emplace_back();
        while (!level.empty()) {
            const float range = affordable_range(level);
            Level parents = settle(level, range);
            if (parents.empty()) break;
            ++voxels_.depth;
            level = subdivide(parents, range < unlimited || voxels_.depth == options_.depth);
        }
        carry_contents_up();
        voxels_.polygons = std::move(polygons_.polygons);
        voxels_.solids = std::move(solids_.solids);
        return std::move(voxels_);
    }

private:
    Pending everything() const {
        const auto indices = [](std::size_t count) {
            std::vector<std::uint32_t> all(count);
            std::iota(all.begin(), all.end(), 0);
            return all;
        };
        return {.faces = indices(faces_.size()),
                .volumes = indices(options_.receivers.size()),
                .focus = indices(options_.focus.size())};
    }

    bool wants_children(const Pending& node) const {
        // Voxels near the size of the rounding margin could never be proven hidden.
        const DoubleBox cube = node.cell.cube(voxels_.grid);
        return !node.receivers.empty() && (options_.focus.empty() || !node.focus.empty()) &&
               cube.size().x > 8 * rounding_margin * magnitude(cube);
    }

    /// Nodes that are nearer than this to a viewcell may be subdivided. Splitting only the nearest in the
    /// last level uses the budget up exactly; by whole levels, the cost would jump fourfold by chance.
    float affordable_range(const Level& level) const {
        if (voxels_.depth == options_.depth.value_or(Grid::max_depth)) return 0;
        const auto wanted =
            static_cast<double>(std::max(voxels_a_viewcell * options_.focus.size(), least_voxel_budget));
        const std::size_t budget =
            options_.depth
                ? voxel_limit
                : static_cast<std::size_t>(std::min<double>(options_.detail * wanted, greatest_voxel_budget));
        std::vector<float> distances;
        std::size_t entries = 0;
        for (const Pending& node : level) {
            if (!wants_children(node)) continue;
            distances.push_back(node.nearest_focus);
            entries += node.faces.size() + node.focus.size();
        }
        if (entries > entries_a_voxel * (budget + faces_.size())) return 0;
        // A surface cuts about four children of a node.
        const std::size_t affordable =
            (budget - std::min(budget, voxels_.contents.size() + level.size())) / 4;
        if (distances.size() <= affordable) return unlimited;
        std::ranges::nth_element(distances, distances.begin() + static_cast<std::ptrdiff_t>(affordable));
        return distances[affordable];
    }

    /// What of `parent` reaches `cell`.
    Pending restrict_to(const Cell& cell, const Pending& parent) const {
        Pending node{.cell = cell, .enclosing = parent.enclosing};
        const DoubleBox cube = rounded_outward(cell.cube(voxels_.grid));
        DoubleBox receivers;
        const Box near = rounded_outward(Box{cube.min, cube.max});
        for (const std::uint32_t i : parent.faces) {
            if (!near.overlaps(reaches_[i])) continue;
            const Box bounds = bounds_of(faces_[i].corners);
            const glm::dvec3 reach = glm::dvec3{glm::max(-bounds.min, bounds.max)} * interpolation_error +
                                     static_cast<double>(faces_[i].reach);
            const DoubleBox part = clipped_bounds(faces_[i].corners, cube.grown(reach));
            if (part.empty()) continue;
            node.faces.push_back(i);
            receivers.extend(part.grown(reach));
        }
        for (const std::uint32_t i : parent.volumes) {
            const DoubleBox volume{options_.receivers[i].min, options_.receivers[i].max};
            if (!volume.overlaps(cube)) continue;
            node.volumes.push_back(i);
            receivers.extend(volume);
        }
        find_enclosing(node, parent);
        if (receivers.empty()) return node;

        receivers = rounded_outward(receivers.clipped(cube));
        node.receivers = {receivers.min, receivers.max};
        const auto range = static_cast<float>(cube.size().x / FusionOptions{}.detail_angle);
        if (!parent.focus.empty()) node.nearest_focus = range;
        const auto distance_to = [&](std::uint32_t i) {
            return options_.focus[i].distance_to(node.receivers);
        };
        for (const std::uint32_t i : parent.focus)
            node.nearest_focus = std::min(node.nearest_focus, distance_to(i));
        const float wanted = std::min(range, node.nearest_focus + 1.01F * glm::length(node.receivers.size()));
        std::ranges::copy_if(parent.focus, std::back_inserter(node.focus),
                             [&](std::uint32_t i) { return distance_to(i) < wanted; });
        return node;
    }

    SolidSet solids_of(const std::vector<std::uint32_t>& faces) const {
        SolidSet set;
        for (const std::uint32_t face : faces) {
            const std::uint32_t solid = solids_.of_face[face];
            if (solid != none && (set.empty() || set.back() != solid)) set.push_back(solid);
        }
        std::ranges::sort(set);
        set.erase(std::unique(set.begin(), set.end()), set.end());
        return set;
    }

    /// A solid that cuts the parent but not the node has the node wholly inside or wholly outside.
    /// The smallest is the best to rely on, as the least likely to hold a viewcell too.
    void find_enclosing(Pending& node, const Pending& parent) const {
        const auto size = [&](std::uint32_t i) { return glm::length(solids_.solids[i].bounds().size()); };
        const DoubleBox cube = node.cell.cube(voxels_.grid);
        std::optional<SolidSet> cutting;
        std::uint32_t previous = none;
        for (const std::uint32_t face : parent.faces) {
            const std::uint32_t i = solids_.of_face[face];
            if (i == none || i == std::exchange(previous, i)) continue;
            if (!solids_.solids[i].bounds().contains(Box{cube.min, cube.max})) continue;
            if (node.enclosing != none && size(node.enclosing) <= size(i)) continue;
            if (!cutting) cutting = solids_of(node.faces);
            if (std::ranges::binary_search(*cutting, i)) continue;
            if (solids_.solids[i].contains(cube.center()) == true) node.enclosing = i;
        }
    }

    /// Records the nodes, and hands back those that are nearer than `range` and want children.
    Level settle(Level& nodes, float range) {
        const auto splits = [&](const Pending& node) {
            return node.nearest_focus < range && wants_children(node);
        };
        for (const Pending& node : nodes) record(node, splits(node));
        const auto leaves = std::partition(nodes.begin(), nodes.end(), splits);
        fill_seams(leaves, nodes.end() - leaves);
        nodes.erase(leaves, nodes.end());
        return std::exchange(nodes, {});
    }

    /// The last level is by far the largest, so it is settled batch by batch and never held whole.
    Level subdivide(Level& parents, bool is_last) {
        Level boundary;
        // Only what gets filled takes memory, and no level is copied to make room.
        voxels_.contents.reserve(voxels_.contents.size() + 8 * parents.size());
        voxels_.nodes.reserve(voxels_.nodes.size() + 8 * parents.size());
        // In batches, so that empty children never take up memory all at once.
        constexpr std::size_t batch = 4096;
        std::vector<Pending> children(8 * std::min(batch, parents.size()));
        while (!parents.empty()) {
            const std::size_t count = std::min(batch, parents.size());
            tbb::parallel_for(std::size_t{0}, 8 * count, [&](std::size_t i) {
                if (options_.poll && i % 8 == 0) options_.poll();
                const Pending& parent = parents[i / 8];
                children[i] = restrict_to(parent.cell.child(i % 8), parent);
            });
            for (std::size_t i = 0; i < 8 * count; ++i) {
                Pending& child = children[i];
                child.node = voxels_.nodes.size();
                if (i % 8 == 0) {
                    voxels_.nodes[parents.front().node].children = child.node;
                    parents.pop_front();
                }
                voxels_.nodes.push_back({.solids = child.enclosing == none ? 0 : set_of(child.enclosing)});
                if (!child.receivers.empty()) boundary.push_back(std::move(child));
            }
            if (is_last) settle(boundary, 0);
        }
        return boundary;
    }

    void record(const Pending& node, bool splits) {
        if (node.receivers.empty()) return;
        const double size = node.cell.size * voxels_.grid.step;
        const double least = size / (splits ? listing_size : listing_size_in_leaf);
        // Anything wider was listed in an ancestor.
        const double greatest = node.node == 0 ? HUGE_VAL : 2 * size / listing_size;
        auto& listed = voxels_.listed_polygons;
        const auto first = static_cast<std::uint32_t>(listed.size());
        for (const std::uint32_t face : node.faces) {
            const std::uint32_t polygon = polygons_.of_face[face];
            if (polygon == none) continue;
            const double area = polygons_.polygons[polygon].area;
            if (area >= least * least && area < greatest * greatest) listed.push_back(polygon);
        }
        std::sort(listed.begin() + first, listed.end());
        listed.erase(std::unique(listed.begin() + first, listed.end()), listed.end());

        voxels_.nodes[node.node].contents = voxels_.contents.size();
        voxels_.contents.push_back(
            {node.receivers, first, static_cast<std::uint32_t>(listed.size()) - first});
    }

    void fill_seams(const Level::const_iterator& leaves, std::ptrdiff_t count) {
        std::vector<SolidSet> sets(count);
        tbb::parallel_for(std::ptrdiff_t{0}, count, [&](std::ptrdiff_t i) {
            if (leaves[i].enclosing != none) return;
            const DoubleBox cube = rounded_outward(leaves[i].cell.cube(voxels_.grid));
            sets[i] = find_filling_solids(cube, leaves[i].faces, faces_, solids_);
        });
        for (std::ptrdiff_t i = 0; i < count; ++i) {
            if (!sets[i].empty()) voxels_.nodes[leaves[i].node].solids = intern(sets[i]);
        }
    }

    void carry_contents_up() {
        for (auto node = voxels_.nodes.rbegin(); node != voxels_.nodes.rend(); ++node) {
            const auto children =
                std::span{voxels_.nodes}.subspan(node->children, node->children != 0 ? 8 : 0);
            if (node->solids == 0 && !children.empty() &&
                std::ranges::all_of(children, [](const auto& child) { return child.solids != 0; })) {
                SolidSet all;
                for (const auto& child : children) {
                    const SolidSet& set = voxels_.solid_sets[child.solids];
                    all.insert(all.end(), set.begin(), set.end());
                }
                std::ranges::sort(all);
                all.erase(std::unique(all.begin(), all.end()), all.end());
                node->solids = intern(all);
            }
            node->holds_opaque = node->solids != 0 || std::ranges::any_of(children, [](const auto& child) {
                                     return child.holds_opaque;
                                 });
            node->holds_polygons =
                (node->contents != none && voxels_.contents[node->contents].polygon_count > 0) ||
                std::ranges::any_of(children, [](const auto& child) { return child.holds_polygons; });
        }
    }

    std::uint32_t intern(const SolidSet& set) {
        const auto [entry, is_new] = set_indices_.try_emplace(set, voxels_.solid_sets.size());
        if (is_new) voxels_.solid_sets.push_back(set);
        return entry->second;
    }

    std::uint32_t set_of(std::uint32_t solid) {
        single_sets_.resize(solids_.solids.size());
        if (single_sets_[solid] == 0) single_sets_[solid] = intern({solid});
        return single_sets_[solid];
    }

    std::span<const Face> faces_;
    std::vector<Box> reaches_;  ///< By face: around all that counts as lying on it.
    const OctreeOptions& options_;
    Solids solids_;
    Polygons polygons_;
    std::map<SolidSet, std::uint32_t> set_indices_;
    std::vector<std::uint32_t> single_sets_;
    Voxels voxels_;
};

}  // namespace

Octree::Octree(std::span<const Face> faces, const OctreeOptions& options) {
    if (options.depth && (*options.depth < 0 || *options.depth > Grid::max_depth)) {
        throw std::invalid_argument{"the octree's depth must be from 0 to 20"};
    }
    voxels_ = std::make_shared<const Voxels>(Builder{faces, options}.build());
}

int Octree::depth() const {
    return voxels_->depth;
}

std::size_t Octree::bytes() const {
    const auto size = [](const auto& items) { return std::span{items}.size_bytes(); };
    return size(voxels_->nodes) + size(voxels_->contents) + size(voxels_->listed_polygons) +
           size(voxels_->polygons);
}

}  // namespace lamplight::visibility
