#include "umbrae/umbra.hpp"

#include <cmath>

#include "check/assert.hpp"

namespace lamplight::visibility {
namespace {

void set_plane(Planes& planes, int lane, const glm::dvec3& normal, const glm::dvec3& point, double inset) {
    const glm::dvec3 unit = glm::normalize(normal);
    LAMPLIGHT_ASSERT(inset >= 0);
    planes.normal.set(lane, unit);
    planes.offset[lane] = static_cast<float>(-glm::dot(unit, point) - inset);
}

}  // namespace

std::optional<Umbra> Umbra::cast(const Polygon& polygon, const Box& viewcell) {
    const DoubleBox box{viewcell.min, viewcell.max};
    const glm::dvec3 anchor = polygon.corners[0];
    const double height = glm::dot(polygon.normal, box.center() - anchor);
    if (std::abs(height) <= glm::dot(glm::abs(polygon.normal), box.size() / 2.0) + polygon.slack) {
        return std::nullopt;
    }

    Umbra umbra;
    umbra.flipped = height < 0;
    const double facing = umbra.flipped ? -1 : 1;
    set_plane(umbra.supporting, behind, -facing * polygon.normal, anchor, polygon.slack);
    set_plane(umbra.central, behind, -facing * polygon.normal, anchor, polygon.slack);
    for (int side = 0; side < polygon.sides; ++side) {
        const glm::dvec3 start = polygon.corners[side];
        const glm::dvec3 along = facing * (glm::dvec3{polygon.end_of(side)} - start);
        glm::dvec3 inward = glm::cross(box.center() - start, along);
        set_plane(umbra.central, side, inward, start, 0);
        // Swing the plane about the side until no corner of the viewcell is left outside it.
        for (int corner = 0; corner < 8; ++corner) {
            const glm::dvec3 to_corner = box.corner(corner) - start;
            if (glm::dot(inward, to_corner) < 0) inward = glm::cross(to_corner, along);
        }
        set_plane(umbra.supporting, side, inward, start, polygon.slack);
    }
    return umbra;
}

float umbra_size(const Polygon& polygon, const Box& viewcell, float range) {
    const glm::vec3 to_polygon = polygon.bounds.center() - viewcell.center();
    const float distance = glm::length(to_polygon);
    const float cosine = std::abs(glm::dot(glm::vec3{polygon.normal}, to_polygon)) / distance;
    // Each width of the umbra grows by how much the polygon's exceeds the viewcell's.
    const float length = glm::length(polygon.bounds.size());
    const float light = glm::length(viewcell.size());
    const auto at_range = [&](float width) {
        return std::max(0.0F, width + (width - light) * range / distance);
    };
    return distance > 0 ? at_range(length) * at_range(polygon.area * cosine / length) : 0;
}

}  // namespace lamplight::visibility
