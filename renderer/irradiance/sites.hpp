/// Where irradiance records may stand. That follows from the geometry alone, and not from which pixel
/// asked first, so every thread, shard and frame finds the same records.
#pragma once

#include "geometry/world.hpp"
#include "simd/float8.hpp"

namespace lamplight {

/// A point just off one side of a surface.
struct Site {
    vec3 origin;
    vec3 normal;
    int columns = 1;  ///< How many of the search's columns it serves: four or five on a broad surface.
};

/// A cube of a lattice whose records reach `radius()`, which is half its width.
struct SiteCell {
    glm::ivec3 index{0};
    int level = 0;

    /// In units of cells. The shift keeps floors and walls at round coordinates off the cells' faces.
    static dvec3 to_lattice(const vec3& point, int level) {
        return dvec3{point} * std::exp2(-level - 1.0) + shift;
    }

    float radius() const { return std::ldexp(1.0F, level); }
    vec3 point_at(const vec3& within) const {
        return (dvec3{index} + dvec3{within} - shift) * (2.0 * radius());
    }
    std::uint64_t hash() const;
    bool operator==(const SiteCell&) const = default;

private:
    static constexpr double shift = 0.3183;
};

/// About nine on each side of each surface that crosses the cell, and some on narrow ones.
std::vector<Site> find_sites(const World& world, const SiteCell& cell);

/// The cosine between two normals beyond which they have no affinity.
inline constexpr float least_alignment = 0.8F;

/// Eight sites side by side. A cell of a detailed model holds a hundred, and few of them serve any one point.
struct SiteGroup {
    /// A bit for each that may have an affinity with `point`.
    [[gnu::always_inline]] unsigned near(const Site& point, float radius) const {
        const simd::Vec3x8 step = origins.minus(point.origin);
        return simd::bits((step.dot(step) < square(radius)) & (normals.dot(point.normal) > least_alignment));
    }

    simd::Vec3x8 origins;
    simd::Vec3x8 normals;
};

/// How well a record at `site` stands for `point`: 1 at the site, falling to 0 at `radius`, for a normal
/// that is turned too far, and for a point in front of the record's plane or behind it.
inline float affinity(const Site& site, const Site& point, float radius) {
    constexpr float greatest_height = 0.2F;
    const vec3 step = point.origin - site.origin;
    const float nearness = 1 - glm::dot(step, step) / square(radius);
    const float alignment = glm::dot(site.normal, point.normal) - least_alignment;
    if (nearness <= 0 || alignment <= 0) return 0;
    // By the mean normal, so that the height is zero across a sphere or a cylinder.
    const float height = glm::dot(step, site.normal + point.normal) / (2 * greatest_height * radius);
    return square(nearness) * alignment / (1 - least_alignment) * std::max(1 - std::abs(height), 0.0F);
}

/// Whether a short way between the two is clear. This is what keeps light from leaking through a wall,
/// however thin it is.
bool are_connected(const World& world, const Site& a, const Site& b);

}  // namespace lamplight
