#include <meshoptimizer.h>

#include "engine/renderer.hpp"
#include "import/gltf_file.hpp"
#include "scene/pose.hpp"

namespace lamplight::test {
namespace {

/// What the pixel in the middle shows in that frame.
Color middle_of(const Scene& scene, int frame = 1) {
    Renderer renderer{scene, {.size = {1, 1}, .bounces = 0}};
    Film film{{{0, 0}, {1, 1}}};
    renderer.begin_frame(frame);
    renderer.render(film, 64);
    return film.color(0);
}

struct Seen : Gltf {
    Scene from(const std::string& position, const std::string& rest = "") {
        folder.write("m.glb", glb());
        return load("s.yaml", "camera: {position: " + position +
                                  ", look_at: [0.5, 0.5, 0], height: 0.5}\nobjects: [{file: m.glb}]\n" +
                                  rest);
    }
};

TEST_CASE_METHOD(Gltf, "meshopt streams are decoded, and bad ones refused") {
    const std::vector<float> corners{0, 0, 0, 2, 0, 0, 0, 2, 0, 2, 2, 0};
    std::string stream(meshopt_encodeVertexBufferBound(4, 12), '\0');
    stream.resize(meshopt_encodeVertexBuffer(reinterpret_cast<unsigned char*>(stream.data()), stream.size(),
                                             corners.data(), 4, 12));
    Json extension = json["bufferViews"][view(stream)];
    extension.update({{"byteStride", 12}, {"count", 4}, {"mode", "ATTRIBUTES"}});
    const auto with = [&](const Json& changes) {
        (json["bufferViews"][0]["extensions"]["EXT_meshopt_compression"] = extension).update(changes);
        return glb();
    };
    CHECK(areas_facing_z(first_primitive(load("m.glb", with(Json::object())))) == std::vector{2.0F, 2.0F});
    CHECK_THAT(error("m.glb", with({{"count", 100'000'000}})), Contains("cannot hold"));
    CHECK_THAT(error("m.glb", with({{"filter", "QUATERNION"}})), Contains("do not suit"));
    CHECK_THAT(error("m.glb", with({{"byteLength", stream.size() - 9}})), Contains("damaged"));
}

TEST_CASE_METHOD(Gltf, "a KTX 2 texture needs a fallback") {
    folder.write("a.tga", tga(1, 1, {0, 0, 255, 255}));
    set("/images", R"([{"uri": "a.ktx2"}, {"uri": "a.tga"}])");
    set("/textures", R"([{"extensions": {"KHR_texture_basisu": {"source": 0}}}])");
    set("/materials", R"([{"emissiveTexture": {"index": 0}}])");
    primitive()["material"] = 0;
    CHECK_THAT(error("m.glb", glb()), Contains("ktxdecompress"));
    set("/textures/0/source", "1");
    CHECK(first_material(scene()).emission_texture.image == 0);
}

TEST_CASE_METHOD(Gltf, "only joints place a skinned mesh") {
    set("/nodes",
        R"([{"translation": [1, 0, 0]}, {"mesh": 0, "skin": 0, "translation": [0, 9, 0]}, {"translation": [0, 0, 4]}])");
    set("/scenes/0/nodes", "[0, 1, 2]");
    set("/skins", R"([{"joints": [0, 2]}])");
    primitive()["attributes"]["JOINTS_0"] =
        accessor(repeated(bytes_of<std::uint8_t>({0, 1, 0, 0}), 4), 5121, "VEC4", 4);
    primitive()["attributes"]["WEIGHTS_0"] = floats("VEC4", {1, 0, 0, 0, 1, 1, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0});
    const Scene still = scene();
    CHECK(near(world_position(still, 0, 0), {1, 0, 0}));
    CHECK(near(world_position(still, 0, 1), {1.5, 0, 2}));
    CHECK(!find_motion(still).lighting);

    animate("translation", "LINEAR", {0, 1}, {0, 0, 0, 8, 0, 0});
    const Scene moving = scene();
    const Deformation halfway = pose_at(moving, 13).deformations.at(0);
    const Primitive posed = deform(first_primitive(moving), halfway);
    CHECK(near(posed.positions[1], {3, 0, 2}));
    for (const vec3& position : posed.positions)
        CHECK(deformed_bounds(*first_primitive(moving).rigging, halfway).contains(position));
    CHECK(find_motion(moving).instances[0]);

    set("/skins/0/joints", "[0]");
    CHECK_THAT(error("m.glb", glb()), Contains("more than the skin's 1 joints"));
}

TEST_CASE_METHOD(Seen, "morph weights, visibility and materials are posed at each frame") {
    set("/materials",
        R"([{"emissiveFactor": [1, 1, 1], "pbrMetallicRoughness": {"baseColorFactor": [0, 0, 0, 1]}}])");
    primitive()["material"] = 0;
    Color last{0};
    SECTION("a morph moves the square out of view") {
        primitive()["targets"][0]["POSITION"] = floats("VEC3", {5, 0, 0, 5, 0, 0, 5, 0, 0, 5, 0, 0});
        point_at("/nodes/0/weights", "SCALAR", {0, 1});
    }
    SECTION("a node hides its children") {
        set("/nodes", R"([{"children": [1]}, {"mesh": 0}])");
        point_at("/nodes/0/extensions/KHR_node_visibility/visible", "SCALAR", {1, 0});
    }
    SECTION("an emitter changes its colour") {
        point_at("/materials/0/emissiveFactor", "VEC3", {1, 1, 1, 0, 0.5, 0});
        last = {0, 0.5, 0};
    }
    const Scene loaded = from("[0.5, 0.5, 3]");
    CHECK(near(middle_of(loaded, 1), Color{1}));
    CHECK(near(middle_of(loaded, 25), last));
}

TEST_CASE_METHOD(Gltf, "pointers key lenses and lamps") {
    set("/nodes/0", R"({"mesh": 0, "camera": 0, "extensions": {"KHR_lights_punctual": {"light": 0}}})");
    set("/cameras", R"([{"type": "perspective", "perspective": {"yfov": 1, "znear": 0.5}}])");
    set("/extensions/KHR_lights_punctual/lights", R"([{"type": "point", "color": [1, 0.5, 1]}])");
    point_at("/cameras/0/perspective/yfov", "SCALAR", {1, 0.5});
    point_at("/extensions/KHR_lights_punctual/lights/0/intensity", "SCALAR", {0, 8});
    const Pose pose = pose_at(scene(), 13);
    CHECK(pose.cameras[0].fov == Approx(0.75));
    CHECK(near(pose.lights[0].strength, {4, 2, 4}));
}

TEST_CASE_METHOD(Gltf, "of two clips that move one node, one plays") {
    animate("translation", "LINEAR", {0, 1}, {0, 0, 0, 5, 0, 0});
    animate("scale", "LINEAR", {0, 1}, {1, 1, 1, 3, 3, 3});
    set("/animations/1/name", R"("Grow")");
    CHECK(pose_at(scene(), 25).instances[0] * dvec4{1} == dvec4{6, 1, 1, 1});
    CHECK_THAT(said, Contains(R"(not "Grow")"));
    CHECK(pose_at(load("s.yaml", "objects: [{file: m.glb, clip: Grow}]"), 25).instances[0] * dvec4{1} ==
          dvec4{3, 3, 3, 1});
    CHECK(pose_at(load_scene(folder / "m.glb", ignore_log, {.clip = "Grow"}), 25).instances[0][0].x == 3);
    CHECK_THAT(error("s.yaml", "objects: [{file: m.glb, clip: Run}]"), Contains("no clip \"Run\""));
}

TEST_CASE_METHOD(Gltf,
                 "Blender's files keep its frame numbers, and the automatic camera holds all the motion") {
    set("/asset/generator", R"("Khronos glTF Blender I/O v4.2.0")");
    animate("translation", "LINEAR", {1.0F / 24, 5.0F / 24}, {0, 0, 0, 40, 0, 0});
    const Scene loaded = scene();
    CHECK(pose_at(loaded, 2).instances[0][3].x == 10);
    CHECK(own_frames(loaded).back().last == 5);
    CHECK_THAT(said, Contains("zero_frame"));
    CHECK(glm::distance(dvec3{loaded.cameras[0].to_world[3]}, {20, 0, 0}) > 25);
    CHECK(pose_at(load("s.yaml", "animation: {zero_frame: 1}\nobjects: [{file: m.glb}]"), 2)
              .instances[0][3]
              .x == 0);
}

TEST_CASE_METHOD(Gltf, "a model's cameras have names, shapes and lengths of their own") {
    set("/nodes", R"([{"mesh": 0}, {"camera": 0}, {"camera": 1}])");
    set("/scenes/0/nodes", "[0, 1, 2]");
    set("/cameras",
        R"([{"name": "View", "type": "orthographic", "orthographic": {"xmag": 2000, "ymag": 1000, "znear": 500, "zfar": 8000}},
                        {"name": "View", "type": "perspective", "perspective": {"yfov": 1, "aspectRatio": 0.5, "znear": 1}}])");
    folder.write("m.glb", glb());
    const Camera camera = load("s.yaml", "objects: [{file: m.glb, units: mm}]").cameras[0];
    CHECK(near({camera.half_height, camera.near, camera.far}, {1, 0.5, 8}));
    CHECK(load_scene(folder / "m.glb", ignore_log, {.camera = "View.2"}).settings.size == ivec2{640, 1280});
}

TEST_CASE_METHOD(Seen, "glTF's other kinds of material") {
    primitive()["material"] = 0;
    SECTION("unlit shows its colour under any light") {
        set("/materials",
            R"([{"pbrMetallicRoughness": {"baseColorFactor": [0.5, 0.25, 1, 1]}, "extensions": {"KHR_materials_unlit": {}}}])");
        CHECK(near(middle_of(from("[0.5, 0.5, 3]", "background: 9")), {0.5, 0.25, 1}));
    }
    SECTION("specular-glossiness is a dielectric") {
        set("/materials",
            R"([{"extensions": {"KHR_materials_pbrSpecularGlossiness": {"specularFactor": [0.04, 0.08, 1], "glossinessFactor": 0.25}}}])");
        const Material material = first_material(scene());
        CHECK(near(material.specular_color, {1, 2, 25}));
        CHECK(near({material.metallic, material.roughness, material.specular}, {0, 0.75, 1}));
    }
    SECTION("a variant is chosen by name") {
        set("/materials", R"([{"name": "Oak"}, {"name": "Teak"}])");
        set("/extensions/KHR_materials_variants/variants", R"([{"name": "Dark"}])");
        set("/meshes/0/primitives/0/extensions/KHR_materials_variants/mappings",
            R"([{"material": 1, "variants": [0]}])");
        CHECK(first_material(scene()).name == "Oak");
        CHECK(first_material(load("s.yaml", "objects: [{file: m.glb, variant: Dark}]")).name == "Teak");
    }
    SECTION("a blend without holes is opaque") {
        set("/materials", R"([{"alphaMode": "BLEND"}])");
        CHECK(first_material(scene()).alpha_mode == AlphaMode::opaque);
        primitive()["attributes"]["COLOR_0"] =
            floats("VEC4", {1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0.9F, 1, 1, 1, 1});
        CHECK(first_material(scene()).alpha_mode == AlphaMode::blend);
        primitive().erase("material");
        CHECK(first_material(scene()).color == Color{1});
    }
}

TEST_CASE_METHOD(Seen, "a ray meets the face of a two-sided sheet that looks its way") {
    set("/materials",
        R"([{"pbrMetallicRoughness": {"baseColorFactor": [1, 0, 0, 1]}, "extensions": {"KHR_materials_unlit": {}}},
                          {"pbrMetallicRoughness": {"baseColorFactor": [0, 0, 1, 1]}, "extensions": {"KHR_materials_unlit": {}}}])");
    const bool one_way = GENERATE(false, true);
    if (one_way) {
        set("/materials/1/alphaMode", R"("BLEND")");
        set("/materials/1/pbrMetallicRoughness/baseColorFactor/3", "0");
    }
    primitive()["material"] = 0;
    Json back = primitive();
    back.update({{"material", 1},
                 {"indices", accessor(bytes_of<std::uint16_t>({1, 0, 2, 2, 3, 1}), 5123, "SCALAR", 6)}});
    json["meshes"][0]["primitives"].push_back(back);
    CHECK(near(middle_of(from("[1, 1.3, 3]", "background: 1")), {1, 0, 0}));
    CHECK(near(middle_of(from("[1, 1.3, -3]", "background: 1")), one_way ? Color{1} : Color{0, 0, 1}));
}

TEST_CASE_METHOD(Gltf, "tangents are made where a normal map needs them, and doubled on a mirror seam") {
    folder.write("n.tga", tga(1, 1, {255, 128, 128, 255}));
    set("/images", R"([{"uri": "n.tga"}])");
    set("/textures", R"([{"source": 0}])");
    set("/materials", R"([{"normalTexture": {"index": 0}}])");
    primitive()["material"] = 0;
    primitive()["attributes"]["TEXCOORD_0"] = floats("VEC2", {0, 1, 1, 1, 0, 0, 0, 1});
    primitive()["attributes"]["TANGENT"] = floats("VEC4", {0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1});
    CHECK(first_primitive(scene()).tangents.empty());

    primitive()["attributes"].erase("TANGENT");
    primitive()["attributes"]["NORMAL"] = floats("VEC3", {0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1});
    const Primitive made = first_primitive(scene());
    REQUIRE(made.tangents.size() == 6);
    CHECK(made.tangents[made.triangles[0].y] == vec4{1, 0, 0, 1});
    CHECK(made.tangents[made.triangles[1].y] == vec4{0, -1, 0, -1});
}

}  // namespace
}  // namespace lamplight::test
