#pragma once

#include <algorithm>
#include <limits>

#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/vec2.hpp>
#include <glm/vec3.hpp>
#include <glm/vector_relational.hpp>

namespace lamplight {

/// A closed, axis-aligned box. The default is empty.
template <int N, typename T>
struct BasicBox {
    using Point = glm::vec<N, T>;

    Point min{std::numeric_limits<T>::infinity()};
    Point max{-std::numeric_limits<T>::infinity()};

    bool operator==(const BasicBox&) const = default;

    bool empty() const { return !is_below(min, max); }
    Point center() const { return (min + max) * T(0.5); }
    Point size() const { return max - min; }
    /// Bit i of `index` picks the upper side on axis i.
    Point corner(int index) const {
        Point p;
        for (int axis = 0; axis < N; ++axis) p[axis] = ((index >> axis) & 1) != 0 ? max[axis] : min[axis];
        return p;
    }

    void extend(const Point& p) { extend(BasicBox{p, p}); }
    void extend(const BasicBox& other) {
#pragma GCC unroll 3
        for (int axis = 0; axis < N; ++axis) {
            min[axis] = other.min[axis] < min[axis] ? other.min[axis] : min[axis];
            max[axis] = other.max[axis] > max[axis] ? other.max[axis] : max[axis];
        }
    }
    BasicBox grown(const Point& margin) const {
        return {min - margin, max + margin};
    }
    BasicBox grown(T margin) const {
        return grown(Point{margin});
    }
    BasicBox clipped(const BasicBox& other) const {
        BasicBox result;
#pragma GCC unroll 3
        for (int axis = 0; axis < N; ++axis) {
            result.min[axis] = other.min[axis] > min[axis] ? other.min[axis] : min[axis];
            result.max[axis] = other.max[axis] < max[axis] ? other.max[axis] : max[axis];
        }
        return result;
    }

    bool contains(const Point& p) const {
        return contains(BasicBox{p, p});
    }
    bool contains(const BasicBox& other) const {
        return is_below(min, other.min) && is_below(other.max, max);
    }
    bool overlaps(const BasicBox& other) const {
        return is_below(min, other.max) && is_below(other.min, max);
    }

    /// The length of the shortest way to `other`, along each axis.
    Point gap_to(const BasicBox& other) const {
        Point gap;
#pragma GCC unroll 3
        for (int axis = 0; axis < N; ++axis) {
            gap[axis] = std::max(std::max(other.min[axis] - max[axis], min[axis] - other.max[axis]), T{0});
        }
        return gap;
    }
    T distance_to(const BasicBox& other) const {
        return glm::length(gap_to(other));
    }

private:
    /// Or equal. GLM's own comparisons compile to loops.
    static bool is_below(const Point& a, const Point& b) {
        bool all = true;
#pragma GCC unroll 3
        for (int axis = 0; axis < N; ++axis) all &= a[axis] <= b[axis];
        return all;
    }
};

using Box = BasicBox<3, float>;

}  // namespace lamplight
