#include "irradiance/surfel_placement.hpp"

#include "integrators/in_parallel.hpp"
#include "integrators/path_tracer.hpp"
#include "training/scouts.hpp"

namespace lamplight {
namespace {

constexpr std::uint32_t landings_a_batch = 256;
constexpr std::size_t landings_a_cell = 32;
/// Deeper surfels only serve the gather rays of others, and may be larger.
constexpr float deeper_chance = 0.4F;
constexpr int most_tries_a_cell = 8;

/// As parts of the width of a cell: how far a surfel reaches past its points, and out of its plane.
constexpr float surfel_margin = 0.25F;
constexpr float surfel_height = 0.15F;
/// Of the distance to a wall, so that the corner between two sides stays short of it: cos(22.5 degrees)^2.
constexpr float wall_share = 0.85F;

std::vector<SurfacePoint> find_landings(PathTracer& tracer, const RenderContext& context,
                                        const Viewers& viewers, std::uint32_t first) {
    std::vector<Path> paths;
    for (std::uint32_t i = first; i < first + landings_a_batch; ++i)
        paths.push_back(viewers.path(i, context.settings.glass));

    std::vector<SurfacePoint> landings;
    tracer.walk(paths, {.bounces = context.settings.bounces, .roulette = false}, [&](Wave& wave) {
        std::vector<Path> through_doors;
        std::erase_if(wave.vertices, [&](const Vertex& vertex) {
            const Path& path = vertex.path;
            const float u = path.sequence.fork(Use::cache).number();
            if (vertex.surface.part->moves) {
                // In another frame it may be out of the way.
                if (u < 0.5F)
                    leave(context, vertex, {.weight = Color{1}, .kind = BsdfSample::Kind::straight}, 1,
                          path.sequence, through_doors);
                return u < 0.5F;
            }
            if (path.sharpness != Sharpness::scattered || !is_matte_or_glossy(vertex)) return false;
            landings.push_back({vertex.origin, vertex.surface.normal});
            // That is the only roulette, so dark places get their surfels too.

            return path.bounces_left == 0 || u > deeper_chance;
        });
        tracer.scatter_guided(wave);
        wave.paths.insert(wave.paths.end(), through_doors.begin(), through_doors.end());
    });
    return landings;
}

/// To the first thing that stays put and parts the light, if that is nearer than `limit`. A rise of the same
/// ground is no such thing.
float clear_distance(const World& world, Ray ray, const vec3& ground, float limit) {
    constexpr int most_passed = 8;
    ray.far = limit;
    for (int passed = 0; passed < most_passed; ++passed) {
        const Hit hit = world.intersect(ray, RayMask::surfaces);
        if (!hit) return limit;
        const bool is_part = hit.shape < world.parts().size();
        if (is_part && !world.parts()[hit.shape].moves &&
            glm::dot(world.surface(hit, ray.direction).normal, ground) < Surfel::least_cosine)
            return hit.distance;
        ray.near = just_past(hit.distance);
    }
    return ray.near;
}

Surfel probe_surfel(const World& world, const SurfacePoint& site, std::span<const SurfacePoint> points,
                    float width) {
    const Frame frame{site.normal};
    simd::Float8 reaches{};
    for (const SurfacePoint& point : points) {
        const vec3 step = frame.to_local(point.origin - site.origin);
        reaches = simd::max(reaches, Surfel::cosines * step.x + Surfel::sines * step.y);
    }
    for (int side = 0; side < 8; ++side) {
        float reach = (reaches[side] + surfel_margin * width) / wall_share;
        // The low ray meets low walls, and the steep one a door that the low one passes under.
        for (const float slope : {0.05F, 0.7F})
            reach = clear_distance(
                world, {site.origin, frame.to_world({Surfel::cosines[side], Surfel::sines[side], slope})},
                site.normal, reach);
        reaches[side] = wall_share * reach;
    }

    Surfel surfel{site.origin, simd::greatest(reaches), site.normal};
    for (int side = 0; side < 8 && surfel.radius > 0; ++side)
        surfel.reaches[side] = static_cast<std::uint8_t>(255 * (reaches[side] / surfel.radius));

    // It stops short of any other layer, be that the far side of its own wall.
    const float limit = 2 * surfel_height * width;
    const Hit own = world.intersect({site.origin, -site.normal, 0, limit}, RayMask::surfaces);
    const float skin = own ? 3 * own.distance : 0;
    surfel.above = std::max(clear_distance(world, {site.origin, site.normal}, vec3{0}, limit) / 2, skin);
    surfel.below =
        std::max(clear_distance(world, {site.origin, -site.normal, skin}, vec3{0}, limit) / 2, skin);
    return surfel;
}

struct CoveredCell {
    std::vector<Surfel> surfels;
    std::vector<std::array<vec3, 2>> witnesses;
};

CoveredCell cover_cell(const World& world, std::span<SurfacePoint> points) {
    Box bounds;
    for (const SurfacePoint& point : points) bounds.extend(point.origin);
    const float width = max_component(bounds.size());
    std::ranges::stable_sort(
        points, {}, [&](const SurfacePoint& point) { return glm::distance(point.origin, bounds.center()); });

    CoveredCell cell;
    for (int tries = 0; tries < most_tries_a_cell && points.size() > 1 && width > 0; ++tries) {
        const Surfel surfel = probe_surfel(world, points[0], points, width);
        const std::size_t covered =
            std::stable_partition(
                points.begin() + 1, points.end(),
                [&](const SurfacePoint& point) { return surfel.covers(point.origin, point.normal); }) -
            points.begin();
        // One that covers nothing but its own site would cost more than it saves.
        if (covered > 1) {
            cell.surfels.push_back(surfel);
            cell.witnesses.push_back({points[0].origin, points[covered / 2].origin});
        }
        points = points.subspan(covered);
    }
    return cell;
}

}  // namespace

PlacedSurfels place_surfels(const RenderContext& context, const Viewers& viewers, std::uint32_t paths,
                            const Control& control) {
    std::vector<std::vector<SurfacePoint>> batches(paths / landings_a_batch + 1);
    PerThread<PathTracer> tracers{context};
    in_parallel(batches.size(), control, "caching", [&](std::size_t i) {
        batches[i] = find_landings(tracers.local(), context, viewers, i * landings_a_batch);
    });
    std::vector<SurfacePoint> landings = concatenated(std::exchange(batches, {}));

    PlacedSurfels placed;
    const std::vector<std::uint32_t> starts =
        placed.surfels.cells.build(landings, landings_a_cell, landings_a_cell).cells;
    std::vector<CoveredCell> cells(starts.size() - 1);
    in_parallel(cells.size(), control, "caching", [&](std::size_t i) {
        cells[i] =
            cover_cell(context.world, std::span{landings}.subspan(starts[i], starts[i + 1] - starts[i]));
    });
    for (const CoveredCell& cell : cells) {
        std::ranges::copy(cell.surfels, std::back_inserter(placed.surfels.items));
        std::ranges::copy(cell.witnesses, std::back_inserter(placed.witnesses));
        placed.surfels.starts.push_back(placed.surfels.items.size());
    }
    return placed;
}

std::optional<Surface> surface_under(const World& world, const Surfel& surfel, const vec3& point) {
    const Hit hit = world.intersect(
        {point + surfel.above * surfel.normal, -surfel.normal, 0, surfel.above + surfel.below},
        RayMask::surfaces);
    if (hit.shape >= world.parts().size() || world.parts()[hit.shape].moves) return std::nullopt;
    return world.surface(world.facing(hit, -surfel.normal), -surfel.normal);
}

}  // namespace lamplight
