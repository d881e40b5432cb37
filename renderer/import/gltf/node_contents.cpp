#include "import/gltf/node_contents.hpp"

#include <numbers>

#include "import/gltf/accessor.hpp"
#include "import/text.hpp"

namespace lamplight::gltf {
namespace {

constexpr double degrees = 180 / std::numbers::pi;

}  // namespace

Node read_node(const Value& json, Clips& clips) {
    Node node;
    const Value visible = json.extension("KHR_node_visibility")["visible"];
    node.visible = clips.channel(visible, 1, dvec4{visible.flag(true) ? 1.0 : 0.0});
    if (const Value matrix = json["matrix"]) {
        if (matrix.size() != 16) matrix.fail("expected 16 numbers");
        for (int column = 0; column < 4; ++column) {
            for (int row = 0; row < 3; ++row) node.matrix[column][row] = matrix.at(4 * column + row).number();
        }
    }
    // Some exporters write both forms.
    const auto own = [&](const Value& value, int count, const Channel& neutral) {
        return json["matrix"] ? neutral.value : value.vector(count, neutral.value);
    };
    node.scale = clips.channel(json["scale"], 3, own(json["scale"], 3, node.scale));
    node.rotation = clips.channel(json["rotation"], 4,
                                  unit_quaternion(own(json["rotation"], 4, node.rotation), json["rotation"]));
    node.translation = clips.channel(json["translation"], 3, own(json["translation"], 3, node.translation));
    return node;
}

std::pair<Light, LightRig> read_light(const Value& json, Clips& clips) {
    Light light;
    LightRig rig{.direction = {{0, 0, -1, 0}}};
    rig.strength = clips.vector(json["color"], 3, 1);
    rig.gain = clips.number(json["intensity"], 1);
    if (json["intensity"].number(1) < 0)
        json["intensity"].fail("a light cannot be negative", "remove it or make it positive");
    rig.range = clips.number(json["range"], 0);

    const std::string type = json["type"].text();
    if (type == "directional") {
        light.type = LightType::sun;
    } else if (type == "spot") {
        light.type = LightType::spot;
        rig.inner_angle = clips.number(json["spot"]["innerConeAngle"], 0).scaled(degrees);
        rig.outer_angle = clips.number(json["spot"]["outerConeAngle"], std::numbers::pi / 4).scaled(degrees);
    } else if (type != "point") {
        json["type"].fail("unknown light type " + quote(type), "use point, spot or directional");
    }
    return {light, rig};
}

std::pair<Camera, CameraRig> read_camera(const Value& json, Clips& clips) {
    Camera camera{.orthographic = json["type"].text() == "orthographic"};
    CameraRig rig;
    const Value view = json[camera.orthographic ? "orthographic" : "perspective"];
    double aspect = 0;
    if (camera.orthographic) {
        const double half_height = std::abs(view["ymag"].number());
        if (half_height == 0) view["ymag"].fail("the view has no height");
        rig.height = clips.number(view["ymag"], 0).scaled(2);
        // The image's shape gives the width.
        aspect = std::abs(clips.number(view["xmag"], half_height).value.x) / half_height;
    } else {
        const Value fov = view["yfov"];
        if (fov.number() <= 0 || fov.number() >= std::numbers::pi)
            fov.fail("the angle must lie between 0 and pi");
        rig.fov = clips.number(fov, 0).scaled(degrees);
        aspect = view["aspectRatio"].number(0);
    }
    if (aspect > 0) camera.aspect = static_cast<float>(std::min(aspect, limits::magnitude));
    rig.near = clips.number(view["znear"], 0);
    rig.far = clips.number(view["zfar"], 0);
    return {camera, rig};
}

std::vector<Deformer::Joint> read_skin(Document& document, const Value& json) {
    std::vector<Deformer::Joint> joints;
    for (const Value& joint : json["joints"].items())
        joints.push_back({static_cast<int>(joint.index_into(document["nodes"]))});
    if (!json["inverseBindMatrices"]) return joints;
    const Accessor matrices{document, json["inverseBindMatrices"], {16}};
    if (matrices.size() < joints.size())
        json["inverseBindMatrices"].fail("there are fewer matrices than joints");
    for (std::size_t i = 0; i < joints.size(); ++i) {
        for (int column = 0; column < 4; ++column)
            joints[i].inverse_bind[column] = {dvec3{matrices.at(i, column)}, column / 3};
    }
    return joints;
}

}  // namespace lamplight::gltf
