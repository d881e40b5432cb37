#include "import/own_light.hpp"

#include <algorithm>

namespace lamplight {
namespace {

/// glTF's emissive factor goes no higher without an extension, and viewers show it as a colour that glows.
constexpr float brightest_glow = 1;
/// Nits, over the whole surface. With less, emitters would give a few hundredths of the neutral sky's light.
constexpr double least_mean_emission = 0.02;

template <typename Test>
bool any_material(const Scene& scene, Test test) {
    return std::ranges::any_of(scene.instances, [&](const Instance& instance) {
        return std::ranges::any_of(scene.meshes[instance.mesh].primitives, [&](const Primitive& primitive) {
            return test(scene.material_of(instance, primitive));
        });
    });
}

/// A light that is dark at first but keyed counts: the user has lit the scene.
bool has_lamp_or_keyed_emitter(const Scene& scene) {
    const auto shines = [](const LightRig& rig) {
        return rig.strength.keyed() || rig.color.keyed() || rig.gain.keyed() ||
               !is_black(rig.strength.value * rig.color.value * rig.gain.value.x);
    };
    return std::ranges::any_of(scene.animation.lights, shines) ||
           any_material(scene, [](const Material& material) { return material.keyed_emission; });
}

bool outshines_a_glow(const Material& material) {
    return max_component(material.emission) > brightest_glow;
}

double surface_area(const Primitive& primitive) {
    double area = 0;
    const std::vector<vec3>& p = primitive.positions;
    for (const glm::uvec3& t : primitive.triangles)
        area += glm::length(glm::cross(dvec3{p[t.y] - p[t.x]}, dvec3{p[t.z] - p[t.x]})) / 2;
    return area;
}

/// Glows aside. It is rough for an object that is scaled unevenly.
double mean_emission(const Scene& scene, const Pose& pose) {
    std::vector<std::vector<double>> areas(scene.meshes.size());
    for (std::size_t i = 0; i < areas.size(); ++i)
        std::ranges::transform(scene.meshes[i].primitives, std::back_inserter(areas[i]), surface_area);
    double total_area = 0;
    double total_emission = 0;
    for (std::size_t i = 0; i < scene.instances.size(); ++i) {
        const Instance& instance = scene.instances[i];
        const glm::dmat3 faces = cofactors(glm::dmat3{pose.instances[i]});
        const double stretch =
            std::max({glm::length(faces[0]), glm::length(faces[1]), glm::length(faces[2])});
        for (std::size_t j = 0; j < areas[instance.mesh].size(); ++j) {
            const double area = stretch * areas[instance.mesh][j];
            total_area += area;
            const Material& material = scene.material_of(instance, scene.meshes[instance.mesh].primitives[j]);
            if (!outshines_a_glow(material)) continue;
            const Texture& texture = material.emission_texture;
            const Color mask =
                texture ? Color{sample_texture(texture, scene.images[texture.image], vec2{0}, {infinity})}
                        : Color{1};
            total_emission += area * max_component(material.emission * mask);
        }
    }
    return total_area > 0 ? total_emission / total_area : 0;
}

}  // namespace

bool has_light(const Scene& scene) {
    return has_lamp_or_keyed_emitter(scene) ||
           any_material(scene, [](const Material& material) { return !is_black(material.emission); });
}

bool lights_itself(const Scene& scene, const Pose& pose, bool is_interior) {
    if (has_lamp_or_keyed_emitter(scene)) return true;
    // The sky may not get into an interior, so there even a glow counts, unless it is a decal on a texture.
    const auto is_panel_light = [](const Material& material) {
        return !is_black(material.emission) && !(material.emission_texture && material.color_texture);
    };
    if (is_interior && any_material(scene, is_panel_light)) return true;
    if (!any_material(scene, outshines_a_glow)) return false;
    // A model with a camera is a shot that somebody has lit, however darkly.
    return !scene.cameras.empty() || mean_emission(scene, pose) >= least_mean_emission;
}

}  // namespace lamplight
