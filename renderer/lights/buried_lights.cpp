#include "lights/buried_lights.hpp"

#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <tbb/parallel_for.h>

#include "geometry/probe.hpp"

namespace lamplight {
namespace {

constexpr std::uint32_t probes = 24;
constexpr int most_crossings = 64;
constexpr std::size_t names_listed = 5;
constexpr std::size_t most_observing_points = 4096;

/// The objects that the ray crosses an odd number of times. None if it meets too much to tell.
std::set<std::size_t> objects_left(const World& world, Ray ray) {
    std::set<std::size_t> objects;
    for (int crossing = 0; crossing < most_crossings; ++crossing) {
        const Hit hit = world.intersect(ray);
        if (!hit) return objects;
        ray.near = hit.distance * (1 + 0x1p-18F) + std::numeric_limits<float>::min();
        if (hit.shape >= world.parts().size()) continue;
        const Part& part = world.parts()[hit.shape];
        if (!part.is_panel && part.material->transmission == 0 && !objects.insert(part.source).second)
            objects.erase(part.source);
    }
    return {};
}

/// The cameras, and an even choice of the sensors' points.
std::vector<vec3> observers_of(const World& world) {
    std::vector<vec3> observers;
    for (const Camera& camera : world.scene().cameras)
        observers.emplace_back(dvec3{camera.to_world[3]} - world.origin());
    std::size_t points = 0;
    for (const Sensor& sensor : world.scene().sensors) points += sensor.size();
    const std::size_t stride = points / most_observing_points + 1;
    std::size_t next = 0;
    for (const Sensor& sensor : world.scene().sensors) {
        for (; next < static_cast<std::size_t>(sensor.size()); next += stride) {
            const Probe probe{sensor.position(static_cast<int>(next)) - world.origin(), sensor.normal};
            observers.push_back(probe.origin + probe.offset() * probe.normal);
        }
        next -= sensor.size();
    }
    return observers;
}

}  // namespace

/// Parity can miscount at an edge, so every probe must agree. That errs towards silence.
std::optional<std::size_t> burying_object(const World& world, const Light& light,
                                          std::span<const vec3> observers) {
    if (light.type == LightType::sun) return std::nullopt;
    std::optional<std::set<std::size_t>> suspects;
    const auto narrow = [&](const Ray& ray) {
        const std::set<std::size_t> left = objects_left(world, ray);
        std::erase_if(suspects ? *suspects : suspects.emplace(left),
                      [&](std::size_t object) { return !left.contains(object); });
        return !suspects->empty();
    };
    const vec3 center = light.position;
    for (std::uint32_t i = 0; i < probes; ++i) {
        const vec3 direction = sample_cone(sobol(i, mix(0, 0)), 2);
        vec3 origin = center + light.radius * direction;
        if (is_panel(light.type)) {
            // From just in front, since a panel may lie flush with a solid.
            const vec2 across =
                (sobol(i, mix(0, 1)) - 0.5F) * light.size * (light.type == LightType::disk ? 0.7F : 1);
            origin += across.x * light.tangent + across.y * glm::cross(light.direction, light.tangent) +
                      1e-3F * glm::length(light.size) * light.direction;
        }
        if (!narrow({origin, direction})) return std::nullopt;
    }
    for (const vec3& observer : observers) {
        if (!narrow(shadow_ray(center, observer))) return std::nullopt;
    }
    return *suspects->begin();
}

void warn_of_buried_lights(const World& world, const Log& log) {
    const std::span<const Light> lights = world.lights();
    const std::vector<vec3> observers = observers_of(world);
    std::vector<std::string> buried(lights.size());
    tbb::parallel_for(std::size_t{0}, lights.size(), [&](std::size_t i) {
        if (world.motion().lights[i]) return;
        const std::optional<std::size_t> object = burying_object(world, lights[i], observers);
        if (object && !world.motion().instances[*object])
            buried[i] = fmt::format(R"("{}" in "{}")", lights[i].name, world.scene().instances[*object].name);
    });
    std::erase(buried, "");
    if (buried.empty()) return;
    const std::size_t count = buried.size();
    buried.resize(std::min(count, names_listed));
    log(Severity::warning,
        fmt::format("{}: {} buried in something opaque, and can light nothing outside it: {}{}; move {} out, "
                    "or make the object glass",
                    world.scene().file.string(),
                    count == 1 ? "a light is" : fmt::format("{} lights are", count), fmt::join(buried, ", "),
                    count > names_listed ? " and more" : "", count == 1 ? "it" : "them"));
}

}  // namespace lamplight
