/// Line space, with exact signs. An oriented line is a vector l, a point a vector p, and l . p is positive
/// when the point lies to the left. So each point bounds a half-space of lines (section 4.2).
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "lamplight/visibility/box.hpp"

namespace lamplight::visibility::exact {

__extension__ using Integer = __int128;
using GridPoint = glm::vec<2, std::int64_t>;

/// Homogeneous coordinates, with a rounded copy that settles nearly every sign.
struct Point {
    Point() = default;
    Point(Integer x, Integer y, Integer w)
        : whole{x, y, w}, rounded{static_cast<double>(x), static_cast<double>(y), static_cast<double>(w)} {}
    explicit Point(const GridPoint& point) : whole{point.x, point.y, 1}, rounded{point.x, point.y, 1} {}

    /// The same place, bounding the other half of line space.
    Point operator-() const {
        Point opposite = *this;
        for (Integer& coordinate : opposite.whole) coordinate = -coordinate;
        opposite.rounded = -rounded;
        return opposite;
    }

    std::array<Integer, 3> whole{};
    glm::dvec3 rounded{0};
};

/// The sign of the determinant: 1 if `r` is left of the line from `p` to `q`.
int orientation(const Point& p, const Point& q, const Point& r);

inline int orientation(const GridPoint& p, const GridPoint& q, const GridPoint& r) {
    const Integer area = Integer{q.x - p.x} * (r.y - p.y) - Integer{q.y - p.y} * (r.x - p.x);
    return static_cast<int>(area > 0) - static_cast<int>(area < 0);
}

/// A wall as rays meet it: they pass with one end on each hand.
struct Occluder {
    GridPoint left;
    GridPoint right;

    /// 1 for a point that rays reach after the wall's line, -1 for one that they reach before.
    int side_of(const GridPoint& point) const { return orientation(left, right, point); }
};

/// Where the lines of two walls cross, signed so that it lies left of the rays that meet `first` first.
/// Nothing overflows for walls up to 2^35 long, within 2^51 of the origin.
Point crossing(const Occluder& first, const Occluder& second);

struct CenteredRect {
    explicit CenteredRect(const BasicBox<2, double>& rect)
        : center{rect.center()},
          half{rect.size() / 2.0},
          magnitude{std::max({-rect.min.x, -rect.min.y, rect.max.x, rect.max.y})} {}

    glm::dvec2 center;
    glm::dvec2 half;
    double magnitude;  ///< Of its largest coordinate.
};

/// The line through two points in floating point, with a bound on its error.
class RoundedLine {
public:
    RoundedLine(const Point& from, const Point& to);

    /// The sign that `orientation` would give, or 0 if rounding leaves it in doubt.
    int side_of(const glm::dvec3& point) const {
        const double value = glm::dot(line_, point);
        const double error = glm::dot(error_, glm::abs(point));
        return static_cast<int>(value > error) - static_cast<int>(value < -error);
    }
    /// The same for all of a rectangle.
    int side_of(const CenteredRect& rect) const {
        const double value = line_.x * rect.center.x + line_.y * rect.center.y + line_.z;
        const double spread = std::abs(line_.x) * rect.half.x + std::abs(line_.y) * rect.half.y +
                              (error_.x + error_.y) * rect.magnitude + error_.z;
        return static_cast<int>(value > spread) - static_cast<int>(value < -spread);
    }

private:
    glm::dvec3 line_;
    glm::dvec3 error_;
};

}  // namespace lamplight::visibility::exact
