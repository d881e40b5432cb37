#include "pvs/markers.hpp"

#include <algorithm>
#include <cmath>

namespace lamplight::pvs {
namespace {

/// Where the line at `y` enters and leaves the polygon, from left to right.
std::vector<double> crossings(const visibility::Rings& polygon, double y) {
    std::vector<double> xs;
    for (const Polyline& ring : polygon) {
        for (std::size_t i = 0; i < ring.size(); ++i) {
            const glm::dvec2& a = ring[i];
            const glm::dvec2& b = ring[(i + 1) % ring.size()];
            if ((a.y > y) != (b.y > y)) xs.push_back(a.x + (y - a.y) / (b.y - a.y) * (b.x - a.x));
        }
    }
    std::ranges::sort(xs);
    return xs;
}

}  // namespace

Rect bounds_of(const Footprint& footprint) {
    Rect bounds;
    for (const auto& polygon : footprint.polygons) {
        for (const Polyline& ring : polygon) {
            for (const glm::dvec2& point : ring) bounds.extend(point);
        }
    }
    for (const Polyline& line : footprint.lines) {
        for (const glm::dvec2& point : line) bounds.extend(point);
    }
    return bounds;
}

void Markers::add_inside(const Footprint& part) {
    for (const visibility::Rings& polygon : part.polygons) {
        const double y = bounds_of({{polygon}}).center().y;
        if (const std::vector<double> xs = crossings(polygon, y); xs.size() >= 2)
            points_.emplace_back((xs[0] + xs[1]) / 2, y);
    }
}

void Markers::add_along(const Footprint& way) {
    constexpr double spacing = 0.5;
    constexpr double most_a_segment = 1000;
    for (const Polyline& line : way.lines) {
        for (std::size_t i = 1; i < line.size(); ++i) {
            const auto steps =
                static_cast<int>(std::min(glm::distance(line[i - 1], line[i]) / spacing, most_a_segment)) + 1;
            for (int step = 0; step < steps; ++step)
                points_.push_back(glm::mix(line[i - 1], line[i], (step + 0.5) / steps));
        }
    }
}

void Markers::sort() {
    std::ranges::sort(points_, [](const glm::dvec2& a, const glm::dvec2& b) { return a.x < b.x; });
}

bool Markers::lie_in(const Footprint& outline) const {
    const Rect bounds = bounds_of(outline);
    auto point =
        std::ranges::partition_point(points_, [&](const glm::dvec2& p) { return p.x < bounds.min.x; });
    for (; point != points_.end() && point->x <= bounds.max.x; ++point) {
        if (!bounds.contains(*point)) continue;
        for (const visibility::Rings& polygon : outline.polygons) {
            const std::vector<double> xs = crossings(polygon, point->y);
            if ((std::ranges::lower_bound(xs, point->x) - xs.begin()) % 2 == 1) return true;
        }
    }
    return false;
}

}  // namespace lamplight::pvs
