#include "irradiance/sites.hpp"

#include "sampling/sobol.hpp"

namespace lamplight {
namespace {

/// Foliage could fill a cell with any number. What the sites leave uncovered is path traced.
constexpr std::size_t most_sites = 128;
constexpr int most_layers = 12;
/// A point needs no site of its own if one has this affinity with it.
constexpr float served = 0.4F;

void add_sites_along(const World& world, Ray column, float radius, std::vector<Site>& sites) {
    for (int layer = 0; layer < most_layers && sites.size() < most_sites; ++layer) {
        const Hit hit = world.intersect(column, RayMask::surfaces);
        if (!hit) return;
        column.near = hit.distance + 1e-4F * radius;
        if (hit.shape >= world.parts().size()) continue;
        const Surface surface = world.surface(hit, column.direction);
        // A steep surface is left to the columns of another axis.
        if (glm::dot(surface.normal, column.direction) > -0.55F) continue;
        for (const vec3& normal : {surface.normal, -surface.normal}) {
            const Site site{surface.origin_towards(normal), normal};
            const auto serves = [&](const Site& other) {
                return affinity(other, site, radius) > served && are_connected(world, other, site);
            };
            if (const auto server = std::ranges::find_if(sites, serves); server != sites.end()) {
                ++server->columns;
            } else {
                sites.push_back(site);
            }
        }
    }
}

}  // namespace

std::uint64_t SiteCell::hash() const {
    const auto pair = [](int high, int low) {
        return std::uint64_t{static_cast<std::uint32_t>(high)} << 32 | static_cast<std::uint32_t>(low);
    };
    return mix(mix(pair(index.x, index.y), 0), pair(index.z, level));
}

std::vector<Site> find_sites(const World& world, const SiteCell& cell) {
    std::vector<Site> sites;
    // A regular grid first, which interpolates most evenly; then scattered columns for what it missed.
    constexpr int regular = 9;
    for (int column = 0; column < regular + 32; ++column) {
        const vec2 across = column < regular ? (vec2{ivec2{column % 3, column / 3}} + 0.5F) / 3.0F
                                             : sobol(column - regular, cell.hash());
        for (int axis = 0; axis < 3; ++axis) {
            vec3 start{0};
            vec3 direction{0};
            start[(axis + 1) % 3] = across.x;
            start[(axis + 2) % 3] = across.y;
            direction[axis] = 1;
            add_sites_along(world, {cell.point_at(start), direction, 0, 2 * cell.radius()}, cell.radius(),
                            sites);
        }
    }
    return sites;
}

bool are_connected(const World& world, const Site& a, const Site& b) {
    const auto is_clear = [&](const vec3& from, const vec3& to) {
        // Whatever dims the light parts them, as a curtain does.
        return from == to || !world.intersect({from, to - from, 0, 1}, RayMask::surfaces);
    };
    const float turn = glm::distance(a.normal, b.normal);
    if (turn < 1e-3F && is_clear(a.origin, b.origin)) return true;
    // Over the bulge of a curved surface, or a low step.
    const float lift = (0.1F + turn / 2) * glm::distance(a.origin, b.origin);
    const vec3 middle = (a.origin + b.origin + lift * (a.normal + b.normal)) / 2.0F;
    return is_clear(a.origin, middle) && is_clear(b.origin, middle);
}

}  // namespace lamplight
