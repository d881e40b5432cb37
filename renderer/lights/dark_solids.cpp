#include "lights/dark_solids.hpp"

#include <bit>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <tbb/parallel_for.h>

#include "geometry/probe.hpp"
#include "sampling/sobol.hpp"
#include "sampling/warp.hpp"

namespace lamplight {
namespace {

/// Enough to find a small window. Nearly every point is cleared by the first few.
constexpr std::uint32_t cavity_rays = 1024;
constexpr std::uint32_t cavity_rays_first_judged = 16;
/// Of the rays, those that must meet the back of a face. The floor and the walls that a cupboard stands
/// against may take the others.
constexpr double least_share_of_backs = 0.25;

/// What the ray meets, unless light could come from there.
std::optional<Surface> dark_surface(const World& world, const vec3& origin, const vec3& direction) {
    const Hit hit = world.intersect({origin, direction});
    if (hit.shape >= world.parts().size()) return std::nullopt;
    const Surface surface = world.surface(hit, direction);
    if (surface.part->may_emit() || surface.part->material->transmission > 0) return std::nullopt;
    return surface;
}

bool holds_light(const World& world, const Box& cavity) {
    const auto is_inside = [&](const Light& light) {
        return light.type != LightType::sun && cavity.grown(light.radius).contains(vec3{light.position});
    };
    return std::ranges::any_of(world.lights(), is_inside) ||
           std::ranges::any_of(world.parts(), [&](const Part& part) {
               return part.may_emit() && part.bounds.overlaps(cavity);
           });
}

}  // namespace

/// By what the point sees. Counting crossings would fail where faces lie in one another, as furniture's do.
std::optional<std::size_t> dark_solid_around(const World& world, const vec3& point) {
    Box cavity{point, point};
    std::map<std::size_t, std::uint32_t> backs_by_object;
    std::uint32_t backs = 0;
    for (std::uint32_t count = 1; count <= cavity_rays; ++count) {
        const std::optional<Surface> surface =
            dark_surface(world, point, sample_cone(sobol(count - 1, mix(0, 0)), 2));
        if (!surface) return std::nullopt;
        // A bounce finds the rest of a room, which a table may hide from the point itself.
        vec3 onward = sample_cone(sobol(count - 1, mix(0, 1)), 2);
        if (glm::dot(onward, surface->normal) < 0) onward = -onward;
        const std::optional<Surface> next = dark_surface(world, surface->origin_towards(onward), onward);
        if (!next) return std::nullopt;
        cavity.extend(surface->position);
        cavity.extend(next->position);
        if (!surface->front) {
            ++backs;
            ++backs_by_object[surface->part->source];
        }
        if (count >= cavity_rays_first_judged && std::has_single_bit(count) &&
            (backs < least_share_of_backs * count || holds_light(world, cavity)))
            return std::nullopt;
    }
    return std::ranges::max_element(backs_by_object, {}, [](const auto& entry) { return entry.second; })
        ->first;
}

void warn_of_buried_sensors(const World& world, const Log& log) {
    constexpr std::size_t most_listed = 5;
    const Scene& scene = world.scene();
    std::vector<std::pair<const Sensor*, int>> points;
    for (const Sensor& sensor : scene.sensors) {
        for (int i = 0; i < sensor.size(); ++i) points.emplace_back(&sensor, i);
    }
    std::vector<std::optional<std::size_t>> solids(points.size());
    tbb::parallel_for(std::size_t{0}, points.size(), [&](std::size_t i) {
        const auto [sensor, index] = points[i];
        const Probe probe{sensor->position(index) - world.origin(), sensor->normal};
        solids[i] = dark_solid_around(world, probe.origin + probe.offset() * probe.normal);
    });

    std::size_t count = 0;
    std::set<std::size_t> objects;
    std::vector<std::string> examples;
    for (std::size_t i = 0; i < points.size(); ++i) {
        if (!solids[i] || world.motion().instances[*solids[i]]) continue;
        ++count;
        if (!objects.insert(*solids[i]).second || examples.size() == most_listed) continue;
        const dvec3 at = points[i].first->position(points[i].second);
        examples.push_back(fmt::format(R"("{}" at [{:g}, {:g}, {:g}] in "{}")", points[i].first->name, at.x,
                                       at.y, at.z, scene.instances[*solids[i]].name));
    }
    if (count == 0) return;
    log(Severity::warning, fmt::format("{}: {} of {} sensor points {} inside something opaque, where no "
                                       "light reaches: {}{}; move {} out, "
                                       "or a grid's minimum and uniformity will be 0",
                                       scene.file.string(), count, points.size(), count == 1 ? "lies" : "lie",
                                       fmt::join(examples, ", "), count > examples.size() ? " and more" : "",
                                       count == 1 ? "it" : "them"));
}

}  // namespace lamplight
