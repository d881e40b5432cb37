#pragma once

#include <algorithm>
#include <concepts>
#include <optional>

#include "lamplight/visibility/box.hpp"

namespace lamplight::visibility {

/// `space.reach(box, axis, up)` is the coordinate to which the upper or lower face of `box` can move
/// along `axis` while it sweeps only voxels that are opaque or hidden.
template <typename Space, int N>
concept BlockingSpace = requires(const Space& space, BasicBox<N, int> box) {
    { space.reach(box, 0, true) } -> std::same_as<int>;
};

/// Grows an opaque `seed` into a box that looks solid from all of `viewcell` (sections 4.2 and 5.2).
/// Both are in grid units. Empty if the two overlap.
template <int N, BlockingSpace<N> Space>
std::optional<BasicBox<N, int>> extend_blocker(const BasicBox<N, int>& seed,
                                               const BasicBox<N, double>& viewcell, const Space& space) {
    // The blocker faces the viewcell across the widest gap, and subtends most by growing the other ways.
    const auto gaps =
        glm::max(glm::vec<N, double>{seed.min} - viewcell.max, viewcell.min - glm::vec<N, double>{seed.max});
    int depth = 0;
    for (int axis = 1; axis < N; ++axis) depth = gaps[axis] > gaps[depth] ? axis : depth;
    if (gaps[depth] <= 0) return std::nullopt;

    BasicBox<N, int> blocker = seed;
    const auto extend = [&](int axis) {
        blocker.min[axis] = space.reach(blocker, axis, false);
        blocker.max[axis] = space.reach(blocker, axis, true);
    };
    const int first = (depth + 1) % N;
    extend(first);
    if constexpr (N == 3) {
        // Figure 9: a box of full length would stop at the first notch along it, so halve it meanwhile.
        blocker.min[first] = seed.min[first] - (seed.min[first] - blocker.min[first]) / 2;
        blocker.max[first] = seed.max[first] + (blocker.max[first] - seed.max[first]) / 2;
        extend((depth + 2) % N);
        extend(first);
    }

    // Figures 3 and 10: only the sides that the viewcell sees need be opaque, so they may run on
    // alone, away from it, into an L that looks like the box around it.
    const bool away = seed.min[depth] > viewcell.max[depth];
    std::optional<int> far;
    const auto extend_side = [&](BasicBox<N, int> side, int axis, int from) {
        side.min[axis] = from;
        side.max[axis] = from + 1;
        const int limit = space.reach(side, depth, away);
        far = away ? std::min(limit, far.value_or(limit)) : std::max(limit, far.value_or(limit));
    };
    for (int axis = 0; axis < N; ++axis) {
        if (axis == depth) continue;
        if (viewcell.min[axis] <= blocker.min[axis]) extend_side(blocker, axis, blocker.min[axis]);
        if (viewcell.max[axis] >= blocker.max[axis]) extend_side(blocker, axis, blocker.max[axis] - 1);
    }
    if (far) (away ? blocker.max : blocker.min)[depth] = *far;
    return blocker;
}

}  // namespace lamplight::visibility
