#include "octree/triangle.hpp"

namespace lamplight::visibility {
namespace {

struct Loop {
    std::array<glm::dvec3, 24> points;  // Nine would do, but for rounding.
    int count = 0;
};

/// Sutherland and Hodgman: keeps what has `side * (p[axis] - limit) <= 0`.
void clip(const Loop& in, int axis, double side, double limit, Loop& out) {
    out.count = 0;
    for (int i = 0, previous = in.count - 1; i < in.count; previous = i++) {
        const glm::dvec3& a = in.points[previous];
        const glm::dvec3& b = in.points[i];
        const double beyond_a = side * (a[axis] - limit);
        const double beyond_b = side * (b[axis] - limit);
        if ((beyond_a > 0) != (beyond_b > 0)) {
            out.points[out.count++] = a + (b - a) * (beyond_a / (beyond_a - beyond_b));
        }
        if (beyond_b <= 0) out.points[out.count++] = b;
    }
}

}  // namespace

DoubleBox clipped_bounds(const Triangle& triangle, const DoubleBox& box) {
    const Box tight = bounds_of(triangle);
    const DoubleBox whole{tight.min, tight.max};
    if (!box.overlaps(whole)) return {};
    if (box.contains(whole)) return whole;

    std::array<Loop, 2> loops;
    Loop* loop = loops.data();
    Loop* spare = loop + 1;
    for (const glm::vec3& corner : triangle) loop->points[loop->count++] = corner;
    const auto cut = [&](int axis, double side, double limit) {
        clip(*loop, axis, side, limit, *spare);
        std::swap(loop, spare);
    };
    for (int axis = 0; axis < 3; ++axis) {
        if (whole.min[axis] < box.min[axis]) cut(axis, -1, box.min[axis]);
        if (whole.max[axis] > box.max[axis]) cut(axis, 1, box.max[axis]);
    }
    DoubleBox bounds;
    for (int i = 0; i < loop->count; ++i) bounds.extend(loop->points[i]);
    return bounds;
}

}  // namespace lamplight::visibility
