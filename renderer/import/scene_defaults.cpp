#include "import/scene_defaults.hpp"

#include <glm/trigonometric.hpp>

namespace lamplight {
namespace {

/// Places the camera in front, a little to the right and above, as near as shows all of `bounds`.
void frame(CameraRig& rig, const BasicBox<3, double>& bounds, double aspect) {
    constexpr double margin = 1.08;
    const dvec3 back = glm::normalize(dvec3{0.35, 0.3, 1});
    const dvec3 right = glm::normalize(glm::cross({0, 1, 0}, back));
    const dvec3 up = glm::cross(back, right);
    const double slope = std::tan(glm::radians(rig.fov.value.x) / 2);
    double distance = 0;
    for (int i = 0; i < 8; ++i) {
        const dvec3 corner = bounds.corner(i) - bounds.center();
        const double reach =
            std::max(std::abs(glm::dot(corner, right)) / aspect, std::abs(glm::dot(corner, up)));
        distance = std::max(distance, glm::dot(corner, back) + margin * reach / slope);
    }
    rig.look_at.value = {bounds.center(), 0};
    rig.position.value = {bounds.center() + (distance > 0 ? distance : 1) * back, 0};
}

/// A light that is dark at first but keyed counts: the user has lit the scene.
bool has_light(const Scene& scene) {
    for (const LightRig& rig : scene.animation.lights) {
        if (rig.strength.keyed() || rig.color.keyed() || !is_black(rig.strength.value * rig.color.value))
            return true;
    }
    for (const Instance& instance : scene.instances) {
        for (const Primitive& primitive : scene.meshes[instance.mesh].primitives) {
            if (!is_black(scene.material_of(instance, primitive).emission)) return true;
        }
    }
    return false;
}

}  // namespace

void add_defaults(Importer& importer, const Stated& stated, const BasicBox<3, double>& bounds) {
    Scene& scene = importer.scene;
    ivec2& size = scene.settings.size;
    if (!stated.size && !scene.cameras.empty() && scene.cameras[0].aspect) {
        const float aspect = *scene.cameras[0].aspect;
        const vec2 shape = aspect >= 1 ? vec2{1, 1 / aspect} : vec2{aspect, 1};
        size = glm::max(glm::round(shape * static_cast<float>(size.x)), 1.0F);
    }
    if (scene.cameras.empty() || stated.lens_only) {
        scene.cameras.resize(1, {"camera"});
        scene.animation.cameras.resize(1);
        if (!bounds.empty()) frame(scene.animation.cameras[0], bounds, static_cast<double>(size.x) / size.y);
        importer.notice(scene.file.string() + " has no camera, so it is framed automatically");
    }
    if (!stated.background && !has_light(scene)) {
        scene.background.radiance = Color{1};
        importer.notice(scene.file.string() + " has no light, so it gets a neutral sky");
    }
}

}  // namespace lamplight
