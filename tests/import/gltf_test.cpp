#include "import/gltf_file.hpp"
#include "scene/pose.hpp"

namespace lamplight::test {
namespace {

TEST_CASE_METHOD(Gltf, "glTF lists, strips and fans face the same way") {
    const std::vector square{0.5F, 0.5F};
    CHECK(areas_facing_z(first_primitive(scene())) == square);
    primitive().erase("indices");
    primitive()["mode"] = 5;
    CHECK(areas_facing_z(first_primitive(scene())) == square);
    primitive()["indices"] = accessor(bytes_of<std::uint8_t>({0, 1, 3, 2}), 5121, "SCALAR", 4);
    primitive()["mode"] = 6;
    CHECK(areas_facing_z(first_primitive(scene())) == square);
    primitive()["mode"] = 1;
    CHECK(scene().instances.empty());
    CHECK_THAT(said, Contains("points and lines"));
}

TEST_CASE_METHOD(Gltf, "glTF accessors may be interleaved, normalised and sparse") {
    const std::size_t index =
        accessor(bytes_of<std::int8_t>({0, 0, 0, 9, 127, 0, 0, 9, 0, -128, 0, 9, 0, 0, 0}), 5120, "VEC3", 4);
    json["bufferViews"].back()["byteStride"] = 4;
    json["accessors"][index]["normalized"] = true;
    json["accessors"][index]["sparse"] = {{"count", 1},
                                          {"indices", {{"bufferView", view("\3")}, {"componentType", 5121}}},
                                          {"values", {{"bufferView", view("\x7F\x7F\x7F")}}}};
    primitive()["attributes"]["POSITION"] = index;
    CHECK(first_primitive(scene()).positions ==
          std::vector<vec3>{{0, 0, 0}, {1, 0, 0}, {0, -1, 0}, {1, 1, 1}});
}

TEST_CASE_METHOD(Gltf, "a primitive takes only its own vertices from a shared accessor") {
    primitive()["indices"] = accessor("\3\2\1", 5121, "SCALAR", 3);
    const Scene loaded = scene();
    CHECK(first_primitive(loaded).positions.size() == 3);
    CHECK(areas_facing_z(first_primitive(loaded)) == std::vector{0.5F});
}

TEST_CASE_METHOD(Gltf, "a .gltf file finds its buffer beside it or inside it") {
    folder.write("my data.bin", binary);
    json["buffers"][0]["uri"] = "my%20data.bin";
    CHECK(first_primitive(load("m.gltf", "\xEF\xBB\xBF" + json.dump())).positions[3] == vec3{1, 1, 0});
    json["buffers"][0]["uri"] =
        "data:application/octet-stream;base64,"
        "AAAAAAAAAAAAAAAAAACAPwAAAAAAAAAAAAAAAAAAgD8AAAAAAACAPwAAgD8AAAAAAAABAAIAAgABAAMA";
    CHECK(first_primitive(load("m.gltf", json.dump())).positions[3] == vec3{1, 1, 0});
}

TEST_CASE_METHOD(Gltf, "glTF lights and cameras follow their nodes but ignore their scale") {
    set("/nodes", R"([{"children": [1, 2], "scale": [2, 2, 2], "rotation": [-0.70710678, 0, 0, 0.70710678]},
        {"mesh": 0, "name": "lamp", "translation": [0, 0, 1], "extensions": {"KHR_lights_punctual": {"light": 0}}},
        {"camera": 0}])");
    set("/extensions/KHR_lights_punctual/lights",
        R"([{"type": "spot", "intensity": 8, "color": [1, 0.5, 0], "range": 7, "spot": {"outerConeAngle": 0.5}}])");
    set("/cameras", R"([{"type": "orthographic", "orthographic": {"xmag": 6, "ymag": 3}}])");
    const Scene loaded = scene();
    const Light& light = loaded.lights.at(0);
    CHECK((light.name == "lamp" && light.type == LightType::spot && light.strength == Color{8, 4, 0} &&
           light.range == 7));
    CHECK((near(light.position, {0, 2, 0}) && near(light.direction, {0, -1, 0})));
    CHECK(light.outer_angle == Approx(0.5));
    CHECK((loaded.cameras[0].half_height == 3 && near(loaded.cameras[0].to_world[2], {0, 1, 0})));
    CHECK(loaded.settings.size == ivec2{1280, 640});
    CHECK(!loaded.settings.exposure);
}

TEST_CASE_METHOD(Gltf, "glTF materials and texture transforms") {
    folder.write("a.tga", tga(1, 1, {0, 0, 255, 128}));
    set("/images", R"([{"uri": "a.tga"}, {"uri": "gone.png"}])");
    set("/samplers", R"([{"wrapS": 33648, "wrapT": 33071, "magFilter": 9728}])");
    set("/textures", R"([{"source": 0, "sampler": 0}, {"source": 1}])");
    set("/materials", R"([{"emissiveFactor": [1, 0.5, 0], "alphaMode": "MASK", "normalTexture": {"index": 1},
        "pbrMetallicRoughness": {"baseColorTexture": {"index": 0, "extensions": {"KHR_texture_transform":
            {"offset": [5, 5], "rotation": 1.57079633, "scale": [2, 3], "texCoord": 1}}}},
        "extensions": {"KHR_materials_emissive_strength": {"emissiveStrength": 4},
                       "KHR_materials_transmission": {"transmissionFactor": 1}}}])");
    primitive()["material"] = 0;
    const Scene loaded = scene();
    const Material& material = first_material(loaded);
    CHECK((material.emission == Color{4, 2, 0} && material.metallic == 1 && material.specular == 1 &&
           material.thin));
    const Texture& texture = material.color_texture;
    CHECK((texture.srgb && texture.nearest && texture.uv_set == 1 && texture.wrap_u == Wrap::mirror &&
           texture.wrap_v == Wrap::clamp));
    CHECK(near({texture.transform * vec3{1, 1, 1}, 0}, {8, 3, 0}));
    CHECK(loaded.images.at(0).bytes == std::vector<std::uint8_t>{255, 0, 0, 128});
    CHECK_THAT(said, Contains(R"(cannot find the texture "gone.png")"));
}

TEST_CASE_METHOD(Gltf, "a glowing texture does not rob a bare model of its sky") {
    folder.write("a.tga", tga(1, 1, {0, 0, 255, 255}));
    set("/images", R"([{"uri": "a.tga"}])");
    set("/textures", R"([{"source": 0}])");
    set("/materials", R"([{"emissiveFactor": [1, 1, 1], "emissiveTexture": {"index": 0}}])");
    primitive()["material"] = 0;
    CHECK(!is_black(scene().background.radiance));
    set("/materials/0/extensions/KHR_materials_emissive_strength/emissiveStrength", "5");
    CHECK(is_black(scene().background.radiance));
    folder.write("a.tga", tga(2, 1, {0, 0, 0, 255, 0, 0, 9, 255}));
    CHECK(!is_black(scene().background.radiance));
    CHECK(is_black(load("s.yaml", "objects: [{file: m.glb}]").background.radiance));
}

TEST_CASE_METHOD(Gltf, "ten thousand GPU instances share one mesh") {
    std::vector<float> places;
    for (int i = 0; i < 10'000; ++i) places.insert(places.end(), {static_cast<float>(i), 0, 0});
    json["nodes"][0]["extensions"]["EXT_mesh_gpu_instancing"]["attributes"]["TRANSLATION"] =
        floats("VEC3", places);
    set("/nodes/0/scale", "[-2, 1, 1]");
    const Scene loaded = scene();
    CHECK(loaded.meshes.size() == 1);
    CHECK(world_position(loaded, 9999, 1) == dvec3{-20'000, 0, 0});
}

TEST_CASE_METHOD(Gltf, "a very deep hierarchy loads") {
    constexpr int depth = 30'000;
    for (int i = 0; i < depth; ++i) json["nodes"][i] = {{"children", {i + 1}}, {"translation", {1, 0, 0}}};
    json["nodes"][depth] = {{"mesh", 0}};
    CHECK(world_position(scene(), 0, 0).x == depth);
}

TEST_CASE_METHOD(Gltf, "the scene file picks a glTF scene by name or index") {
    set("/nodes/1", R"({"mesh": 0, "name": "other"})");
    set("/scenes/1", R"({"nodes": [1], "name": "Night"})");
    CHECK(scene().instances.at(0).name == "node 0");
    for (const std::string choice : {"Night", "1"}) {
        CHECK(load("s.yaml", "objects: [{file: m.glb, scene: " + choice + "}]").instances.at(0).name ==
              "other");
    }
    CHECK_THAT(error("s.yaml", "objects: [{file: m.glb, scene: Day}]"), Contains(R"(no scene "Day")"));
}

TEST_CASE_METHOD(Gltf, "glTF node animation") {
    SECTION("a step comes on its frame although its time is rounded up") {
        animate("translation", "STEP", {0, 1.0F / 24}, {0, 0, 0, 5, 0, 0});
        const Scene loaded = scene();
        CHECK(pose_at(loaded, 1).instances[0][3].x == 0);
        CHECK(pose_at(loaded, 2).instances[0][3].x == 5);
        CHECK(find_motion(loaded).instances[0]);
    }
    SECTION("rotations turn evenly, the short way round") {
        animate("rotation", "LINEAR", {0, 1}, {0, 0, 0, 1, 0, 0, -std::sqrt(0.5F), -std::sqrt(0.5F)});
        CHECK(near(pose_at(scene(), 9).instances[0][0], {std::sqrt(0.75), 0.5, 0}));
    }
    SECTION("cubic tangents are per second, at the scene file's frame rate") {
        // x = t^3 over two seconds.
        animate("translation", "CUBICSPLINE", {0, 2},
                {9, 9, 9, 0, 0, 0, 0, 0, 0, 12, 0, 0, 8, 0, 0, 9, 9, 9});
        folder.write("m.glb", glb());
        const Scene loaded = load("s.yaml", "animation: {fps: 10}\nobjects: [{file: m.glb}]");
        CHECK(near(pose_at(loaded, 6).instances[0][3], {0.125, 0, 0}));
        CHECK(near(pose_at(loaded, 99).instances[0][3], {8, 0, 0}));
    }
    SECTION("keys that hold still are no motion") {
        animate("scale", "LINEAR", {0, 1}, {2, 2, 2, 2, 2, 2});
        const Scene loaded = scene();
        CHECK(!find_motion(loaded).lighting);
        CHECK(world_position(loaded, 0, 1).x == 2);
    }
    SECTION("time may not run backwards") {
        animate("scale", "LINEAR", {1, 0}, {1, 1, 1, 2, 2, 2});
        CHECK_THAT(error("m.glb", glb()), Contains("backwards"));
    }
}

TEST_CASE_METHOD(Gltf, "what is ignored in a glTF file is named") {
    set("/extensionsUsed", R"(["KHR_materials_sheen", "KHR_materials_clearcoat", "ACME_fog"])");
    set("/materials",
        R"([{"name": "Velvet", "extensions": {"KHR_materials_sheen": {}, "KHR_materials_clearcoat": {}}}])");
    primitive()["material"] = 0;
    point_at("/materials/0/occlusionTexture/strength", "SCALAR", {0, 1});
    CHECK(scene().instances.size() == 1);
    CHECK_THAT(said, Contains(R"("Velvet" is drawn without its sheen)") && Contains("ACME_fog") &&
                         Contains("occlusionTexture") && !Contains("clear coat"));
}

TEST_CASE_METHOD(Gltf, "a bad glTF file is refused with its place and cause") {
    floats("VEC3", {0, 0, 0, 1, 0, 0, 0, std::nanf(""), 0, 1, 1, 0});
    set("/accessors/3", R"({"componentType": 5126, "type": "VEC3", "count": 16000000})");
    const Json sound = json;
    const std::vector<std::array<std::string, 3>> faults{
        {"/extensionsRequired", R"(["ACME_compression"])", R"(requires the extension "ACME_compression")"},
        {"/asset/version", R"("1.0")", "export it as 2.0"},
        {"/accessors/0/count", "5",
         "m.glb: accessors[0]: its 5 elements end at byte 60 of a buffer view of 48"},
        {"/accessors/0/count", "3", "index 3 is past the 3 vertices"},
        {"/accessors/0/count", "-1", "not a count"},
        {"/accessors/0/type", R"("VEC2")", "wrong type"},
        {"/accessors/1/count", "5", "whole triangles"},
        {"/accessors/1", R"({"componentType": 5125, "type": "SCALAR", "count": 2000000001})",
         "no buffer view"},
        {"/nodes/0/extensions", R"({"EXT_mesh_gpu_instancing": {"attributes": {"SCALE": 3}}})",
         "would need over"},
        {"/bufferViews/0/byteOffset", "999999999999", "of a buffer of"},
        {"/bufferViews/0/byteStride", "4", "stride"},
        {"/buffers/0/byteLength", "9999", "cut off"},
        {"/buffers/0/uri", R"("http://example.invalid/a.bin")", "nothing is ever fetched"},
        {"/buffers/0/uri", R"("data:;base64,@@")", "base64"},
        {"/meshes/0/primitives/0/attributes/POSITION", "2", "element 2 is NaN"},
        {"/meshes/0/primitives/0/material", "0", "material: index 0 is past the 0 materials"},
        {"/meshes/0/primitives/0/extensions", R"({"KHR_draco_mesh_compression": {"bufferView": 0}})",
         "Draco data is damaged"},
        {"/nodes/0/children", "[0]", "cycle"},
        {"/nodes", R"([{}, {"children": [2]}, {"children": [1]}])", "cycle"},
        {"/nodes", R"([{"children": [1, 1]}, {}])", "two parents"},
        {"/nodes/0/translation", R"([0, "1", 0])", "nodes[0].translation[1]: expected a number"},
        {"/nodes/0/rotation", "[0, 0, 0, 0]", "all zeros"},
        {"/scene", "1", "past the 1 scenes"},
        {"/extras", repeated("[", 100) + repeated("]", 100), "nested"}};
    for (const auto& [pointer, value, message] : faults) {
        json = sound;
        set(pointer, value);
        CHECK_THAT(error("m.glb", glb()), Contains(message));
    }
}

TEST_CASE_METHOD(Gltf, "a GLB file that is cut off anywhere is refused") {
    const std::string file = glb();
    for (std::size_t size = 0; size < file.size(); ++size)
        CHECK_THROWS_AS(load("m.glb", file.substr(0, size)), InputError);
}

TEST_CASE_METHOD(Gltf, "a mark of which triangles were one polygon needs no warning") {
    set("/extensionsUsed", R"(["FB_ngon_encoding"])");
    set("/meshes/0/primitives/0/extensions/FB_ngon_encoding", "{}");
    scene();
    CHECK_THAT(said, !Contains("FB_ngon_encoding"));
}

TEST_CASE_METHOD(Gltf, "an object of many members is searched as one of few") {
    for (int i = 0; i < 40; ++i) json["nodes"][0]["member " + std::to_string(i)] = {{"name", i}};
    set("/nodes/0/name", R"("first")");
    json["buffers"][0]["uri"] = "m.bin";
    folder.write("m.bin", binary);
    std::string text = json.dump();
    text.insert(text.find(R"("first")") + 7, R"(, "name": "last", "aaa": 1)");
    CHECK(load("m.gltf", text).instances.at(0).name == "last");
    set("/nodes/0/scale", R"([1, "two", 3])");
    CHECK_THAT(error("m.gltf", json.dump()), Contains("m.gltf: nodes[0].scale[1]: expected a number"));
}

TEST_CASE_METHOD(Gltf, "attributes that change no picture are not kept") {
    primitive()["attributes"]["NORMAL"] = floats("VEC3", {0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1});
    primitive()["attributes"]["TANGENT"] = floats("VEC4", std::vector<float>(16, 1));
    primitive()["attributes"]["COLOR_0"] = floats("VEC3", std::vector<float>(12, 1));
    const Scene bare = scene();
    CHECK(first_primitive(bare).tangents.capacity() + first_primitive(bare).colors.capacity() == 0);
    folder.write("n.tga", tga(1, 1, {255, 128, 128, 255}));
    const Scene mapped =
        load("s.yaml",
             "materials: {a: {normal_texture: n.tga}}\nobjects: [{file: m.glb}, {file: m.glb, material: a}]");
    CHECK(first_primitive(mapped).tangents.size() == 4);
}

}  // namespace
}  // namespace lamplight::test
