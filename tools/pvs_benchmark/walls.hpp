#pragma once

#include "lamplight/visibility/map.hpp"
#include "scene/scene.hpp"

namespace lamplight::pvs {

/// A point of the map as a point of a scene, with Y up.
inline dvec3 above(const glm::dvec2& point, double height) {
    return {point.x, height, -point.y};
}

/// The footprint's walls. An eye that is below a roof cannot see it, so there is none.
inline Primitive walls_of(const visibility::Footprint& footprint) {
    std::vector<visibility::Polyline> lines = footprint.lines;
    for (const visibility::Rings& polygon : footprint.polygons)
        lines.insert(lines.end(), polygon.begin(), polygon.end());
    Primitive walls;
    for (std::size_t index = 0; index < lines.size(); ++index) {
        visibility::Polyline& line = lines[index];
        if (index >= footprint.lines.size() && line.front() != line.back()) line.push_back(line.front());
        for (std::size_t i = 0; i < line.size(); ++i) {
            const auto n = static_cast<std::uint32_t>(walls.positions.size());
            walls.positions.insert(walls.positions.end(),
                                   {above(line[i], 0), above(line[i], footprint.height)});
            if (i > 0)
                walls.triangles.insert(walls.triangles.end(), {{n - 2, n, n + 1}, {n - 2, n + 1, n - 1}});
        }
    }
    return walls;
}

}  // namespace lamplight::pvs
