// One walk of the octree, front to back, that carries along the umbrae which reach each node. A polygon
// becomes a blocker when the walk meets it unhidden, so only the visible part of the scene costs anything.
#include "umbrae/polygon_blockers.hpp"

#include "umbrae/umbra_set.hpp"

namespace lamplight::visibility {
namespace {

using Cursor = Occlusion::Cursor;
using State = Occlusion::State;

/// In voxels at the polygon's distance.
constexpr float narrowest_blocker = 0.4F;

class Sweep {
public:
    explicit Sweep(Occlusion& occlusion)
        : occlusion_{occlusion},
          voxels_{occlusion.voxels()},
          umbrae_{voxels_.polygons, occlusion.viewcell()},
          eye_{occlusion.viewcell_in_grid().center()} {
        // Hidden empty space is of use only to box blockers, and single voxels of it hardly to them.
        if (voxels_.nodes[0].holds_opaque != 0) least_hidden_size_ = 4 * (Grid::resolution >> voxels_.depth);
    }

    /// `unproven` bounds the parent's receivers that are not yet known to be hidden. The umbrae that may
    /// reach them are in `reaching_` from `inherited` on.
    void visit(const Cursor& node, const Box& unproven, std::size_t inherited) {
        const Voxels::Node& voxel = voxels_.nodes[node.voxel];
        Box rest = occlusion_.receivers(node).clipped(unproven);
        if (const auto& front = occlusion_.options().front; front && !rest.empty()) {
            // Grown first, so that rounding takes nothing from what is in front.
            const Box grown = rounded_outward(rest);
            rest = reach_into(grown, *front) < 0
                       ? Box{}
                       : rest.clipped(rounded_outward(bounds_within(grown, *front)));
        }
        const std::size_t first = reaching_.size();
        if (!rest.empty()) {
            occlusion_.spend(1 + first - inherited);
            umbrae_.select(reaching_, inherited, rest);
            if (umbrae_.carve(rest, from(first))) rest = {};
        }
        if (rest.empty()) {
            const bool whole = node.cell.size >= least_hidden_size_ &&
                               umbrae_.hide(occlusion_.cube(node), from(inherited).first(first - inherited));
            if (whole || voxel.holds_opaque == 0 || voxel.contents != none) {
                occlusion_.set(node, whole ? State::hidden : State::shaded);
            }
        } else if (!occlusion_.is_opaque(node.voxel)) {
            if (voxel.contents != none) activate(voxels_.contents[voxel.contents], first);
            const bool may_learn = reaching_.size() > first || voxel.holds_polygons != 0;
            if (may_learn && occlusion_.can_refine(node)) visit_children(node, rest, first);
        }
        reaching_.resize(first);
    }

private:
    std::span<const std::uint32_t> from(std::size_t first) const {
        return std::span{reaching_}.subspan(first);
    }

    void visit_children(const Cursor& node, const Box& unproven, std::size_t first) {
        const glm::dvec3 middle = glm::dvec3{node.cell.min} + node.cell.size / 2.0;
        unsigned nearest = 0;
        for (int axis = 0; axis < 3; ++axis)
            nearest |= static_cast<unsigned>(eye_[axis] > middle[axis]) << axis;
        for (const unsigned step : {0, 1, 2, 4, 3, 5, 6, 7}) {
            const Cursor child = occlusion_.child(node, nearest ^ step);
            if (child.cell.size < least_hidden_size_ && occlusion_.is_unused(child.voxel)) continue;
            const auto known = static_cast<std::ptrdiff_t>(activated_.size());
            visit(child, unproven, first);
            reaching_.insert(reaching_.end(), activated_.begin() + known, activated_.end());
        }
        occlusion_.gather(node);
    }

    /// Its umbra would be much thinner than the voxels there. It can still fuse with a wider neighbour.
    bool looks_narrow(const Polygon& polygon) const {
        const float least_angle = narrowest_blocker * occlusion_.detail_angle();
        return polygon.width < least_angle * occlusion_.viewcell().distance_to(polygon.bounds);
    }

    /// Makes blockers of the node's polygons, largest umbra first, but not of those already hidden.
    void activate(const Voxels::Contents& contents, std::size_t first) {
        const auto range = static_cast<float>(voxels_.grid.step * Grid::resolution / 16);
        ranked_.clear();
        if (occlusion_.is_exhausted()) return;
        occlusion_.spend(contents.polygon_count);
        for (const std::uint32_t polygon :
             std::span{voxels_.listed_polygons}.subspan(contents.first_polygon, contents.polygon_count)) {
            if (looks_narrow(voxels_.polygons[polygon]) || umbrae_.is_spent(polygon)) continue;
            ranked_.emplace_back(-umbra_size(voxels_.polygons[polygon], occlusion_.viewcell(), range),
                                 polygon);
        }
        std::ranges::sort(ranked_);
        for (const auto& [rank, polygon] : ranked_) {
            if (occlusion_.is_exhausted()) return;
            occlusion_.spend(reaching_.size() - first);
            if (umbrae_.hide(voxels_.polygons[polygon].bounds.clipped(contents.receivers), from(first)))
                continue;
            const std::uint32_t umbra = umbrae_.activate(polygon);
            if (umbra == none) continue;
            activated_.push_back(umbra);
            reaching_.push_back(umbra);
        }
    }

    Occlusion& occlusion_;
    const Voxels& voxels_;
    UmbraSet umbrae_;
    glm::dvec3 eye_;
    int least_hidden_size_ = Grid::resolution;
    std::vector<std::uint32_t> activated_;
    std::vector<std::uint32_t> reaching_;  ///< A stack of lists, one for each node on the way down.
    std::vector<std::pair<float, std::uint32_t>> ranked_;
};

}  // namespace

void mark_polygon_umbrae(Occlusion& occlusion) {
    const Cursor root;
    Sweep{occlusion}.visit(root, occlusion.receivers(root), 0);
}

}  // namespace lamplight::visibility
