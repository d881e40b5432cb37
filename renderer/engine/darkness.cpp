#include "engine/darkness.hpp"

#include <fmt/core.h>

#include "geometry/camera_rays.hpp"
#include "lights/buried_lights.hpp"
#include "lights/dark_solids.hpp"

namespace lamplight {
namespace {

/// What a grid of camera rays meets.
struct Glance {
    bool surface = false;
    bool reflecting_surface = false;
    bool clipped_surface = false;
};

Glance glance_at(const World& world, const CameraRays& view, const PixelWindow& window) {
    constexpr int side = 64;
    const auto nearest = [&](const Ray& ray) { return world.intersect(ray, RayMask::surfaces); };
    Glance glance;
    PixelWindow{ivec2{0}, ivec2{side}}.for_each([&](ivec2 cell) {
        const Ray ray = view.ray(vec2{window.min} + (vec2{cell} + 0.5F) * vec2{window.size()} / float{side});
        const Hit hit = nearest(ray);
        glance.surface = glance.surface || hit;
        glance.clipped_surface = glance.clipped_surface || (!hit && nearest({ray.origin, ray.direction}));
        if (hit.shape >= world.parts().size()) return;
        const Material& material = *world.parts()[hit.shape].material;
        glance.reflecting_surface =
            glance.reflecting_surface || !is_black(material.color) || material.specular > 0;
    });
    return glance;
}

}  // namespace

std::string why_no_light_is_seen(const Scene& scene, const RenderSettings& settings, int camera, int frame,
                                 const PixelWindow& window) {
    World world{scene, settings.glass, camera};
    const Exposure exposure = world.exposure_at(frame);
    world.set_pose(exposure);
    std::vector<Light> lamps{world.lights().begin(), world.lights().end()};
    std::erase_if(lamps, [](const Light& light) { return is_black(light.strength); });
    const bool has_other_light =
        !is_black(scene.background.radiance) || std::ranges::any_of(world.parts(), [](const Part& part) {
            return !part.is_panel && !is_black(part.material->emission);
        });
    if (lamps.empty() && !has_other_light)
        return fmt::format(
            "no light shines in frame {}; add a light or a background, or raise their strength", frame);

    const CameraRays view{exposure, camera, settings.size, world.origin()};
    const Glance glance = glance_at(world, view, window);
    if (!glance.surface) {
        return glance.clipped_surface
                   ? R"(all that the camera faces is clipped away; lower its "near" or raise its "far")"
                   : "the camera faces nothing; aim it within the bounds that `info` prints, and check the "
                     "models' units";
    }
    const Ray middle = view.ray(vec2{window.min + window.max} / 2.0F);
    const vec3 eye = middle.origin + middle.near * middle.direction;
    if (const auto solid = dark_solid_around(world, eye))
        return fmt::format(R"(the camera is inside "{}", where no light reaches; move it out)",
                           scene.instances[*solid].name);
    const auto tomb = [&](const Light& light) { return burying_object(world, light, {&eye, 1}); };
    if (!has_other_light &&
        std::ranges::all_of(lamps, [&](const Light& light) { return tomb(light).has_value(); })) {
        return fmt::format(
            R"(every light is shut in something opaque, as "{}" is in "{}"; move it out, or the camera in)",
            lamps[0].name, scene.instances[*tomb(lamps[0])].name);
    }
    if (!glance.reflecting_surface) return "every surface in view is black; give their materials a colour";
    return fmt::format(
        "the lights are hidden from all that is in view, face away from it or are out of range, and {} "
        "bounces bring none round; check their places and directions, or raise --bounces",
        settings.bounces);
}

}  // namespace lamplight
