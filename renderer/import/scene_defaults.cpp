#include "import/scene_defaults.hpp"

#include <glm/trigonometric.hpp>

#include "import/own_light.hpp"

namespace lamplight {
namespace {

/// Places the camera in front, a little to the right and above, as near as shows all of `bounds`. A model
/// that is lit and not flat may be a room with an open side, so it is seen head on.
void frame(CameraRig& rig, const BasicBox<3, double>& bounds, double aspect, bool lit) {
    constexpr double margin = 1.08;
    const bool head_on = lit && bounds.size().y > bounds.size().z / 2;
    const dvec3 back = head_on ? dvec3{0, 0, 1} : glm::normalize(dvec3{0.35, 0.3, 1});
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

/// Grey, with a dim ground and a bright patch over the automatic camera's left shoulder.
/// Under an even sky, every convex shape would look flat.
Image neutral_sky() {
    const vec3 key = glm::normalize(vec3{-0.5F, 0.75F, 0.6F});
    Image sky{{128, 64}};
    for (int y = 0; y < sky.size.y; ++y) {
        for (int x = 0; x < sky.size.x; ++x) {
            const vec2 angle = (vec2{x, y} + 0.5F) / vec2{sky.size} * vec2{2 * pi, pi};
            const vec3 direction{-std::sin(angle.y) * std::sin(angle.x), std::cos(angle.y),
                                 std::sin(angle.y) * std::cos(angle.x)};
            const float radiance = glm::mix(0.25F, 0.7F, glm::smoothstep(-0.3F, 0.5F, direction.y)) +
                                   6 * std::exp(10 * (glm::dot(direction, key) - 1));
            sky.floats.insert(sky.floats.end(), {radiance, radiance, radiance, 1});
        }
    }
    return sky;
}

}  // namespace

void add_defaults(Importer& importer, const Stated& stated, const Pose& pose,
                  const BasicBox<3, double>& bounds) {
    Scene& scene = importer.scene;
    ivec2& size = scene.settings.size;
    const auto camera = stated.camera ? std::ranges::find(scene.cameras, *stated.camera, &Camera::name)
                                      : scene.cameras.begin();
    const bool is_interior = camera != scene.cameras.end() &&
                             bounds.contains(dvec3{pose.cameras[camera - scene.cameras.begin()].to_world[3]});
    const bool lit = stated.bare_model ? lights_itself(scene, pose, is_interior) : has_light(scene);
    // Out in the open the neutral sky shows white as white, which a meter would turn to grey.
    if (stated.bare_model && (lit || is_interior)) scene.settings.exposure.reset();
    const float aspect = camera != scene.cameras.end() ? camera->aspect.value_or(0) : 0;
    if (!scene.settings.stated.contains("size") && aspect > 0) {
        const vec2 shape = aspect >= 1 ? vec2{1, 1 / aspect} : vec2{aspect, 1};
        size = glm::max(glm::round(shape * static_cast<float>(size.x)), 1.0F);
    }
    if (scene.cameras.empty() || stated.lens_only) {
        scene.cameras.resize(1, {"camera"});
        scene.animation.cameras.resize(1);
        if (!bounds.empty())
            frame(scene.animation.cameras[0], bounds, static_cast<double>(size.x) / size.y, lit);
        importer.notice(scene.file.string() + " has no camera, so it is framed automatically");
    }
    if (!stated.background && !lit) {
        scene.background = {Color{1}, static_cast<int>(scene.images.size())};
        scene.images.push_back(neutral_sky());
        importer.notice(scene.file.string() + (has_light(scene)
                                                   ? " glows too little to light itself, so it gets a "
                                                     "neutral sky; in a scene file it would get none"
                                                   : " has no light, so it gets a neutral sky"));
    }
}

}  // namespace lamplight
