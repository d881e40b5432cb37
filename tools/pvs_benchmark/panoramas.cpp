#include "panoramas.hpp"

#include <array>

#include "map/plan.hpp"
#include "walls.hpp"

namespace lamplight::pvs {
namespace {

constexpr std::size_t packet_size = 16;

constexpr int panoramas = 20;
constexpr int side = 256;
/// The paper does not give its field of view. This much above and below the horizon spends the rays
/// where the buildings are.
constexpr float half_height = pi / 4;

/// The lowest roof over the eye. Streets lead through and under buildings.
double ceiling_over(std::span<const visibility::Footprint> footprints, const glm::dvec2& point,
                    double eye_height) {
    double ceiling = HUGE_VAL;
    for (const visibility::Footprint& footprint : footprints) {
        if (!footprint.blocks || footprint.height <= eye_height) continue;
        for (const visibility::Rings& polygon : footprint.polygons) {
            if (visibility::encloses(polygon, point)) ceiling = std::min(ceiling, footprint.height);
        }
    }
    return ceiling;
}

/// Calls `trace` with packets of 4 x 4 pixels.
template <typename Trace>
void for_each_packet(std::span<const visibility::Footprint> footprints, const visibility::Rect& cell,
                     double eye_height, std::mt19937& random, const Trace& trace) {
    std::uniform_real_distribution<double> unit;
    std::array<vec2, side> columns{};
    std::array<float, side> rows{};
    std::array<Ray, packet_size> rays{};
    for (int panorama = 0; panorama < panoramas; ++panorama) {
        const glm::dvec2 point = cell.min + cell.size() * glm::dvec2{unit(random), unit(random)};
        const vec3 eye = above(point, eye_height);
        const auto ceiling = static_cast<float>(ceiling_over(footprints, point, eye_height));
        const glm::dvec2 jitter{unit(random), unit(random)};
        for (int i = 0; i < side; ++i) {
            const glm::dvec2 pixel = (jitter + static_cast<double>(i)) / double{side};
            columns[i] = {std::cos(2 * pi * pixel.x), std::sin(2 * pi * pixel.x)};
            rows[i] = static_cast<float>(std::tan(half_height * (2 * pixel.y - 1)));
        }
        for (int x = 0; x < side; x += 4) {
            for (int y = 0; y < side; y += 4) {
                for (int i = 0; i < 16; ++i) {
                    const float slope = rows[y + i / 4];
                    const vec2 heading = columns[x + i % 4];
                    rays[i] = {
                        eye, {heading.x, slope, heading.y}, 0, ((slope < 0 ? 0 : ceiling) - eye.y) / slope};
                }
                trace(rays);
            }
        }
    }
}

}  // namespace

Panoramas::Panoramas(std::span<const visibility::Footprint> footprints)
    : others_{blockers_.sibling()}, footprints_{footprints} {
    for (std::uint32_t id = 0; id < footprints.size(); ++id) {
        const Primitive walls = walls_of(footprints[id]);
        (footprints[id].blocks ? blockers_ : others_)
            .add_triangles(id, walls.positions, walls.triangles, RayMask::others);
    }
    blockers_.commit();
    others_.commit();
}

visibility::VisibleSet Panoramas::cast(const visibility::Rect& cell, double eye_height, std::mt19937& random,
                                       bool all) const {
    const FlushDenormals flush;
    std::vector<bool> seen(footprints_.size());
    for_each_packet(footprints_, cell, eye_height, random, [&](std::array<Ray, packet_size>& rays) {
        std::array<Hit, packet_size> hits{};
        blockers_.intersect(rays, hits, Traversal::packets);
        for (std::size_t i = 0; i < packet_size; ++i) {
            if (hits[i]) seen[hits[i].shape] = true;
            rays[i].far = std::min(rays[i].far, hits[i].distance);
        }
        for (bool any = all && !others_.empty(); any;) {
            hits.fill({});
            others_.intersect(rays, hits, Traversal::packets);
            any = false;
            for (std::size_t i = 0; i < packet_size; ++i) {
                if (hits[i]) any = seen[hits[i].shape] = true;
                rays[i].near = hits[i] ? hits[i].distance + 0.001F : infinity;
                if (!hits[i]) rays[i].far = 0;
            }
        }
    });
    visibility::VisibleSet visible;
    for (std::uint32_t object = 0; object < footprints_.size(); ++object) {
        if (seen[object]) visible.push_back(object);
    }
    return visible;
}

}  // namespace lamplight::pvs
