/// Seeded maps, and the brute-force answers that the library's are held against.
#pragma once

#include <algorithm>
#include <random>
#include <set>
#include <utility>

#include "lamplight/visibility/map.hpp"

namespace lamplight::visibility {

inline Footprint block(double x0, double y0, double x1, double y1, double height = 1) {
    return {.polygons = {{{{x0, y0}, {x1, y0}, {x1, y1}, {x0, y1}}}}, .height = height};
}

inline Footprint wall(double x0, double y0, double x1, double y1, double height = 1) {
    return {.lines = {{{x0, y0}, {x1, y1}}}, .height = height};
}

class MapMaker {
public:
    explicit MapMaker(unsigned seed) : engine_{seed} {}

    double between(double low, double high) {
        return low + (high - low) * std::generate_canonical<double, 53>(engine_);
    }
    int below(std::size_t count) { return static_cast<int>(engine_() % count); }
    glm::dvec2 in(const Rect& rect) {
        return {between(rect.min.x, rect.max.x), between(rect.min.y, rect.max.y)};
    }

    /// On a small lattice, so that walls touch, cross and overlap all the time.
    std::vector<Footprint> lattice(int count, int size) {
        std::vector<Footprint> map;
        while (std::ssize(map) < count) {
            const glm::dvec2 a{below(size), below(size)};
            const glm::dvec2 b = a + glm::dvec2{below(9) - 4, below(9) - 4};
            if (a == b) continue;
            map.push_back(below(4) == 0 ? block(a.x, a.y, b.x, b.y) : wall(a.x, a.y, b.x, b.y));
            map.back().blocks = below(5) != 0;
        }
        return map;
    }

    /// Terraces at any angle in a square of 200, with party walls, slits, courtyards, fences and overlaps.
    std::vector<Footprint> town(bool flat, const glm::dvec2& offset) {
        std::vector<Footprint> map;
        for (int terrace = 0; terrace < 30; ++terrace) {
            const glm::dvec2 origin = offset + in({{0, 0}, {200, 200}});
            const double angle = below(3) == 0 ? 0 : between(0, 7);
            const glm::dvec2 along{std::cos(angle), std::sin(angle)};
            const auto ring = [&](double x0, double y0, double x1, double y1) {
                Polyline corners{{x0, y0}, {x1, y0}, {x1, y1}, {x0, y1}};
                for (glm::dvec2& p : corners) p = origin + p.x * along + p.y * glm::dvec2{-along.y, along.x};
                if (below(2) == 0) std::ranges::reverse(corners);
                return corners;
            };
            double x = 0;
            for (int house = below(4); house >= 0; --house) {
                const double end = x + between(4, 16);
                const double depth = between(4, 16);
                Footprint footprint{.polygons = {{ring(x, 0, end, depth)}},
                                    .height = flat ? 1 : between(1, 25),
                                    .blocks = below(8) != 0};
                const int kind = below(10);
                if (kind == 0) footprint.polygons[0].push_back(ring(x + 1, 1, end - 1, depth - 1));
                if (kind == 1) footprint.lines = std::exchange(footprint.polygons, {})[0];
                if (kind == 2) std::swap(footprint.polygons[0][0][0], footprint.polygons[0][0][1]);
                map.push_back(footprint);
                x = below(4) == 0 ? end + between(0.01, 0.5) : end;
            }
        }
        return map;
    }

private:
    std::mt19937 engine_;
};

class BruteForce {
public:
    struct Edge {
        glm::dvec2 a;
        glm::dvec2 b;
        std::uint32_t object;
    };

    explicit BruteForce(std::vector<Footprint> map) : map_{std::move(map)} {
        for (std::uint32_t object = 0; object < map_.size(); ++object) {
            std::vector<Polyline> lines = map_[object].lines;
            for (const Rings& polygon : map_[object].polygons) {
                for (const Polyline& ring : polygon) lines.emplace_back(ring).push_back(ring[0]);
            }
            for (const Polyline& line : lines) {
                for (std::size_t i = 1; i < line.size(); ++i)
                    edges_.push_back({line[i - 1], line[i], object});
            }
        }
    }

    const std::vector<Edge>& edges() const { return edges_; }

    /// How many times `direction` a ray goes before it meets the edge; infinite if it never does.
    static double distance(const glm::dvec2& origin, const glm::dvec2& direction, const Edge& edge) {
        const auto area = [](const glm::dvec2& p, const glm::dvec2& q) { return p.x * q.y - p.y * q.x; };
        const glm::dvec2 along = edge.b - edge.a;
        const double t = area(edge.a - origin, along) / area(direction, along);
        const double s = area(edge.a - origin, direction) / area(direction, along);
        return t >= 0 && s >= 0 && s <= 1 ? t : HUGE_VAL;
    }

    bool covers(std::uint32_t object, const glm::dvec2& point) const {
        const auto crosses = [&](const Edge& edge) {
            return edge.object == object && distance(point, {0.83, 0.5577}, edge) < HUGE_VAL;
        };
        return !map_[object].polygons.empty() && std::ranges::count_if(edges_, crosses) % 2 == 1;
    }

    /// Adds all that the ray meets, up to and including the first walls that block.
    void cast(const glm::dvec2& origin, const glm::dvec2& direction, std::set<std::uint32_t>& seen) const {
        double first = std::numeric_limits<double>::max() / 2;
        for (const Edge& edge : edges_) {
            if (map_[edge.object].blocks) first = std::min(first, distance(origin, direction, edge));
        }
        for (const Edge& edge : edges_) {
            if (distance(origin, direction, edge) <= first + 1e-10) seen.insert(edge.object);
        }
    }

    /// In 2.5D, with z up.
    bool is_clear(const glm::dvec3& from, const glm::dvec3& to) const {
        for (const Edge& edge : edges_) {
            const double t = distance(from, to - from, edge);
            const Footprint& footprint = map_[edge.object];
            if (footprint.blocks && t < 1 - 1e-8 && glm::mix(from.z, to.z, t) <= footprint.height)
                return false;
        }
        // With no wall in the way, a change from inside to outside is a passage through a roof.
        const glm::dvec3 end = glm::mix(from, to, 1 - 1e-8);
        for (std::uint32_t object = 0; object < map_.size(); ++object) {
            const auto holds = [&](const glm::dvec3& p) {
                return p.z < map_[object].height && covers(object, p);
            };
            if (map_[object].blocks && holds(from) != holds(end)) return false;
        }
        return true;
    }

private:
    std::vector<Footprint> map_;
    std::vector<Edge> edges_;
};

/// What `part` has and `whole` lacks.
template <typename Part>
VisibleSet missing_from(const VisibleSet& whole, const Part& part) {
    VisibleSet missing;
    std::ranges::set_difference(part, whole, std::back_inserter(missing));
    return missing;
}

}  // namespace lamplight::visibility
