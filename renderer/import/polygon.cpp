#include "import/polygon.hpp"

#include <optional>

#include "core/limits.hpp"

namespace lamplight {
namespace {

using glm::dvec2;

/// Positive if a, b, c turn left.
double turn(const dvec2& a, const dvec2& b, const dvec2& c) {
    return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

/// The polygon as seen along the main axis of its normal, counter-clockwise.
std::vector<dvec2> flatten(std::span<const dvec3> corners) {
    dvec3 normal{0};
    for (std::size_t i = 2; i < corners.size(); ++i) {
        normal += glm::cross(corners[i - 1] - corners[0], corners[i] - corners[0]);
    }
    const dvec3 size = glm::abs(normal);
    const int axis = size.x > size.y && size.x > size.z ? 0 : size.y > size.z ? 1 : 2;
    const double facing = normal[axis] < 0 ? -1 : 1;
    std::vector<dvec2> points;
    points.reserve(corners.size());
    for (const dvec3& corner : corners)
        points.emplace_back(facing * corner[(axis + 1) % 3], corner[(axis + 2) % 3]);
    return points;
}

/// The corners that are still to be clipped.
class Ring {
public:
    explicit Ring(std::vector<dvec2> points) : points_{std::move(points)} {
        const auto count = static_cast<std::uint32_t>(points_.size());
        for (std::uint32_t i = 0; i < count; ++i)
            links_.push_back({(i + count - 1) % count, (i + 1) % count});
        for (std::uint32_t i = 0; i < count; ++i) {
            if (turn_at(i) <= 0) dents_.push_back(i);
        }
    }

    bool strictly_convex() const { return dents_.empty(); }
    std::uint32_t next(std::uint32_t i) const { return links_[i].next; }

    /// The first ear from `start` on. A corner that is none stays so until a neighbour is clipped;
    /// remembering that keeps the whole work quadratic.
    std::optional<std::uint32_t> find_ear(std::uint32_t start) {
        std::uint32_t i = start;
        do {
            if (!links_[i].blocked && is_ear(i)) return i;
            links_[i].blocked = true;
            i = next(i);
        } while (i != start);
        return std::nullopt;
    }

    glm::uvec3 clip(std::uint32_t i) {
        const Link link = links_[i];
        links_[link.previous].next = link.next;
        links_[link.next].previous = link.previous;
        std::erase_if(dents_, [&](std::uint32_t dent) {
            return dent == i || dent == link.previous || dent == link.next;
        });
        for (const std::uint32_t neighbor : {link.previous, link.next}) {
            links_[neighbor].blocked = false;
            if (turn_at(neighbor) <= 0) dents_.push_back(neighbor);
        }
        return {link.previous, i, link.next};
    }

private:
    /// Only a corner that is not convex can be the first to lie in the triangle. One that coincides with a
    /// corner of the triangle is the other side of a bridge to a hole, and does no harm.
    bool is_ear(std::uint32_t i) const {
        const dvec2 a = points_[links_[i].previous];
        const dvec2 b = points_[i];
        const dvec2 c = points_[links_[i].next];
        if (a == b || b == c) return true;
        return turn(a, b, c) > 0 && std::none_of(dents_.begin(), dents_.end(), [&](std::uint32_t dent) {
                   const dvec2 p = points_[dent];
                   return turn(c, a, p) >= 0 && turn(a, b, p) >= 0 && turn(b, c, p) >= 0 && p != a &&
                          p != b && p != c;
               });
    }

    struct Link {
        std::uint32_t previous;
        std::uint32_t next;
        bool blocked = false;
    };

    double turn_at(std::uint32_t i) const {
        return turn(points_[links_[i].previous], points_[i], points_[links_[i].next]);
    }

    std::vector<dvec2> points_;
    std::vector<Link> links_;
    std::vector<std::uint32_t> dents_;
};

}  // namespace

// Ear clipping (Meisters, 1975). Every edge of the polygon ends up in a triangle, even between collinear
// corners, so a closed mesh stays closed.
bool triangulate(std::span<const dvec3> corners, std::vector<glm::uvec3>& triangles) {
    triangles.clear();
    const auto add = [&](const glm::uvec3& t) {
        if (corners[t.x] != corners[t.y] && corners[t.y] != corners[t.z] && corners[t.z] != corners[t.x])
            triangles.push_back(t);
    };
    if (corners.size() == 3) add({0, 1, 2});
    if (corners.size() <= 3) return true;

    Ring ring{flatten(corners)};
    if (!ring.strictly_convex() && corners.size() > limits::concave_corners) return false;
    std::uint32_t corner = 1;
    bool fan = false;
    for (std::size_t left = corners.size(); left > 2; --left) {
        // A polygon that crosses itself may have no ear. What is left of it becomes a fan, as a convex one
        // does.
        const auto ear = fan || ring.strictly_convex() ? std::nullopt : ring.find_ear(corner);
        fan = !ear;
        const glm::uvec3 triangle = ring.clip(ear.value_or(corner));
        add(triangle);
        // Skipping a corner keeps the triangles small.
        corner = fan ? triangle.z : ring.next(triangle.z);
    }
    return true;
}

vec3 unit_or_zero(const dvec3& v) {
    const double length = glm::length(v);
    return length > 0 && std::isfinite(length) ? vec3{v / length} : vec3{0};
}

}  // namespace lamplight
