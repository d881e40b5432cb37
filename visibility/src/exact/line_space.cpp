#include "exact/line_space.hpp"

#include <boost/multiprecision/cpp_int.hpp>

namespace lamplight::visibility::exact {
namespace {

/// Sixteen roundings of 2^-53 each. The inputs and the arithmetic take ten at most.
constexpr double determinant_error = 0x1p-49;

template <typename T>
std::array<T, 3> cross_product(const std::array<T, 3>& a, const std::array<T, 3>& b) {
    return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

template <typename T>
int determinant_sign(const Point& p, const Point& q, const Point& r) {
    const auto widened = [](const Point& point) {
        return std::array<T, 3>{point.whole[0], point.whole[1], point.whole[2]};
    };
    const std::array<T, 3> line = cross_product(widened(p), widened(q));
    const T value = line[0] * r.whole[0] + line[1] * r.whole[1] + line[2] * r.whole[2];
    return static_cast<int>(value > 0) - static_cast<int>(value < 0);
}

/// True for the ends of walls, whose determinants fit in 128 bits; crossings need about 350.
bool is_small(const Point& point) {
    return glm::all(glm::lessThanEqual(glm::abs(point.rounded), glm::dvec3{0x1p52, 0x1p52, 1}));
}

}  // namespace

int orientation(const Point& p, const Point& q, const Point& r) {
    return is_small(p) && is_small(q) && is_small(r)
               ? determinant_sign<Integer>(p, q, r)
               : determinant_sign<boost::multiprecision::int512_t>(p, q, r);
}

Point crossing(const Occluder& first, const Occluder& second) {
    const auto line_of = [](const Occluder& wall) {
        return cross_product(Point{wall.left}.whole, Point{wall.right}.whole);
    };
    const auto [x, y, w] = cross_product(line_of(first), line_of(second));
    return {x, y, w};
}

RoundedLine::RoundedLine(const Point& from, const Point& to) : line_{glm::cross(from.rounded, to.rounded)} {
    const glm::dvec3 a = glm::abs(from.rounded);
    const glm::dvec3 b = glm::abs(to.rounded);
    error_ =
        glm::dvec3{a.y * b.z + a.z * b.y, a.z * b.x + a.x * b.z, a.x * b.y + a.y * b.x} * determinant_error;
}

}  // namespace lamplight::visibility::exact
