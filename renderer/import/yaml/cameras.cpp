#include <fmt/core.h>

#include "import/model.hpp"
#include "import/yaml/fields.hpp"
#include "import/yaml/sections.hpp"

namespace lamplight::yaml {
namespace {

void make_default(Scene& scene, std::size_t index) {
    const auto to_front = [&](auto& list) {
        std::rotate(list.begin(), list.begin() + index, list.begin() + index + 1);
    };
    to_front(scene.cameras);
    to_front(scene.animation.cameras);
}

std::size_t find_camera(const Scene& scene, const Value& name) {
    std::vector<std::string_view> known;
    for (const Camera& camera : scene.cameras) known.emplace_back(camera.name);
    const auto found = std::find(known.begin(), known.end(), name.text);
    if (found == known.end())
        name.fail(fmt::format("unknown camera {}; {}", quote(name.text), suggest(name.text, known)));
    return found - known.begin();
}

Fields camera_fields(const Value& value) {
    return {&value,
            "a camera",
            {"name", "position", "look_at", "up", "fov", "height", "near", "far", "aperture",
             "focus_distance", "shutter", "shift"}};
}

void read_lens(const Fields& fields, Camera& camera, CameraRig& rig, Animation& animation) {
    if (const Value* name = fields["name"]) camera.name = text(*name);
    if (fields["fov"] != nullptr) camera.orthographic = false;
    if (const Value* height = fields["height"]) {
        if (fields["fov"] != nullptr)
            height->fail(R"("height" makes the camera orthographic; remove it or "fov")");
        camera.orthographic = true;
    }
    fields.read("fov", {1, {0.001, 179.9, "degrees above 0 and below 180"}}, rig.fov, animation);
    fields.read("height", {1, positive}, rig.height, animation);
    fields.read("aperture", {1, non_negative}, rig.aperture, animation);
    fields.read("focus_distance", {1, positive}, rig.focus_distance, animation);
    fields.read("shift", {2, {-100, 100, "a share of the image, from -100 to 100"}}, rig.shift, animation);
    fields.read("shutter", {0, 100, "frames, from 0 to 100"}, camera.shutter);
    fields.read("near", {1, non_negative}, rig.near, animation);
    fields.read("far", {1, positive}, rig.far, animation);
    if (!rig.near.keyed() && !rig.far.keyed() && rig.far.value.x > 0 && rig.far.value.x <= rig.near.value.x) {
        for (const Value* plane : {fields["far"], fields["near"]}) {
            if (plane != nullptr)
                plane->fail(R"(nothing lies between "near" and "far"; make "far" the greater)");
        }
    }
    fields.read("up", direction_shape, rig.up, animation);
}

void add_camera(Scene& scene, const Value& value, std::string name) {
    const Fields fields = camera_fields(value);
    Camera camera{std::move(name)};
    CameraRig rig{.position = channel(fields.require("position"), point_shape, scene.animation),
                  .look_at = channel(fields.require("look_at"), point_shape, scene.animation)};
    if (!rig.position.keyed() && !rig.look_at.keyed() && rig.position.value == rig.look_at.value) {
        fields.require("look_at").fail("the camera looks at its own position; move one of the two");
    }
    read_lens(fields, camera, rig, scene.animation);
    scene.cameras.push_back(std::move(camera));
    scene.animation.cameras.push_back(rig);
}

}  // namespace

void read_cameras(Importer& importer, const Value* camera, const Value* cameras, Stated& stated) {
    Scene& scene = importer.scene;
    name_cameras_apart(scene.cameras);
    const std::size_t from_models = scene.cameras.size();
    if (cameras != nullptr) {
        std::set<std::string> names;
        for (const Value* value : list(*cameras)) {
            add_camera(scene, *value, fmt::format("camera {}", names.size() + 1));
            if (!names.insert(scene.cameras.back().name).second)
                value->fail("another camera has this name; rename one");
        }
        if (!names.empty()) make_default(scene, from_models);
    }

    if (camera == nullptr || camera->kind == Value::Kind::null) return;
    if (camera->kind == Value::Kind::scalar) {
        make_default(scene, find_camera(scene, *camera));
    } else if (camera->find("position") != nullptr || camera->find("look_at") != nullptr) {
        add_camera(scene, *camera, "camera");
        make_default(scene, scene.cameras.size() - 1);
    } else {
        // Only the lens is given: it goes on the default camera, or on the one that will frame the scene.
        if (scene.cameras.empty()) {
            scene.cameras.push_back({"camera"});
            scene.animation.cameras.emplace_back();
            stated.lens_only = true;
        }
        read_lens(camera_fields(*camera), scene.cameras[0], scene.animation.cameras[0], scene.animation);
    }
}

}  // namespace lamplight::yaml
