#include <stdexcept>

#include "fusion/blocker_extension.hpp"
#include "fusion/blocker_queue.hpp"
#include "umbrae/polygon_blockers.hpp"

namespace lamplight::visibility {
namespace {

/// Marks the space that boxes of opaque voxels hide. Conservative: visible space is never marked.
void fuse_occluders(Occlusion& occlusion) {
    const DoubleBox viewcell = occlusion.viewcell_in_grid();
    for (BlockerQueue queue{occlusion}; const auto seed = queue.next();) {
        // Hidden space counts as opaque here; that is what fuses this blocker with earlier ones.
        const auto blocker = extend_blocker(*seed, viewcell, occlusion);
        if (blocker) occlusion.mark(Shaft<3>{viewcell, {blocker->min, blocker->max}}, *blocker);
    }
}

}  // namespace

PrunedTree compute_visibility(const Octree& tree, const Box& viewcell, const FusionOptions& options) {
    if (viewcell.empty() || !std::isfinite(magnitude(viewcell))) {
        throw std::invalid_argument{"a viewcell must be finite, with its minimum at or below its maximum"};
    }
    Occlusion occlusion{tree.voxels(), viewcell, options};
    if (options.polygon_blockers) mark_polygon_umbrae(occlusion);
    if (options.box_blockers) fuse_occluders(occlusion);
    return occlusion.prune();
}

}  // namespace lamplight::visibility
