#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "lamplight/visibility/box.hpp"

namespace lamplight::visibility {

enum class Overlap { outside, partial, inside };

/// The umbra of a box as seen from a box, the blocker itself included (section 4.4 and the appendix).
/// In 3D it is the intersection of three 2D shafts, one in each coordinate plane (section 5.1).
template <int N>
class Shaft {
public:
    using Bounds = BasicBox<N, double>;

    /// A supporting line in the plane of axes `u` and `v`. The shaft has `a * p[u] + b * p[v] <= limit`.
    struct Line {
        int u;
        int v;
        double a;
        double b;
        double limit;
    };

    Shaft(const Bounds& viewcell, const Bounds& blocker) {
        // A face of the blocker bounds the shaft when some of the viewcell is in front of it.
        for (int axis = 0; axis < N; ++axis) {
            limits_.min[axis] = viewcell.min[axis] <= blocker.min[axis] ? blocker.min[axis] : -HUGE_VAL;
            limits_.max[axis] = viewcell.max[axis] >= blocker.max[axis] ? blocker.max[axis] : HUGE_VAL;
        }
        for (int u = 0; u < N; ++u) {
            for (int v = u + 1; v < N; ++v) add_supporting_lines(viewcell, blocker, u, v);
        }
    }

    Overlap classify(const Bounds& box) const {
        if (!limits_.overlaps(box)) return Overlap::outside;
        bool inside = limits_.contains(box);
        for (const Line& line : lines()) {
            const auto [low_u, high_u] = ordered(line.a * box.min[line.u], line.a * box.max[line.u]);
            const auto [low_v, high_v] = ordered(line.b * box.min[line.v], line.b * box.max[line.v]);
            if (low_u + low_v >= line.limit) return Overlap::outside;
            inside = inside && high_u + high_v <= line.limit;
        }
        return inside ? Overlap::inside : Overlap::partial;
    }

    /// The faces of the blocker that bound the shaft; infinite where there is none.
    const Bounds& limits() const { return limits_; }
    std::span<const Line> lines() const { return {lines_.data(), line_count_}; }

private:
    static std::pair<double, double> ordered(double a, double b) { return {std::min(a, b), std::max(a, b)}; }

    /// Table 3 comes down to one rule: like corners are joined when the viewcell reaches past the
    /// blocker on just one of the corner's two sides.
    void add_supporting_lines(const Bounds& viewcell, const Bounds& blocker, int u, int v) {
        for (const int side_u : {0, 1}) {
            for (const int side_v : {0, 1}) {
                const int index = side_u << u | side_v << v;
                const auto corner = blocker.corner(index);
                const auto past = viewcell.corner(index) - corner;
                const double sign_u = 2 * side_u - 1;
                const double sign_v = 2 * side_v - 1;
                if ((sign_u * past[u]) * (sign_v * past[v]) >= 0) continue;
                const double a = sign_u * std::abs(past[v]);
                const double b = sign_v * std::abs(past[u]);
                lines_[line_count_++] = {u, v, a, b, a * corner[u] + b * corner[v]};
            }
        }
    }

    Bounds limits_;
    std::array<Line, std::size_t{2} * N*(N - 1)> lines_;
    std::size_t line_count_ = 0;
};

}  // namespace lamplight::visibility
