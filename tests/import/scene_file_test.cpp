#include <locale>

#include <sys/stat.h>

#include "import/loading.hpp"
#include "scene/pose.hpp"

namespace lamplight::test {
namespace {

TEST_CASE_METHOD(Loading, "a scene file's values arrive in the scene's units") {
    const Scene scene = load("s.yaml", R"(
version: 1
camera: {position: [0, 1, 6], look_at: [6, 1, 6], fov: 90}
image: {size: [64, 32], exposure: auto}
render: {spp: 5, bounces: 0, seed: 18446744073709551615, integrator: irradiance, light_sampler: tree, culling: off,
         octree_depth: 9, keep_levels: auto, clamp: 10, quality: high, irradiance: {error: 0.25, rays: 64}}
background: 0.5
materials:
  glass: {color: 1, transmission: 1, ior: 1.33, roughness: 0, specular: 1}
  neon: {color: 0, emission: [20, 2, 2], alpha: 0.5}
objects:
  - {name: wall, box: {min: [-2, 0, -1], max: [2, 3, -0.8]}, material: neon}
  - {sphere: {center: [0, 1, 0], radius: 0.5}, material: glass}
lights:
  - {type: rect, position: [0, 3, 0], direction: [0, -2, 0], size: [1, 2], radiance: 20}
  - {type: spot, position: [6, 3, 0], intensity: 50, color: [1, 0.5, 0], inner_angle: 30, outer_angle: 90}
  - {type: sun, direction: [3, -4, 0], irradiance: 2}
)");
    CHECK(said.empty());
    CHECK(near(scene.cameras[0].to_world[2], {-1, 0, 0}));
    CHECK(near(scene.cameras[0].to_world[3], {0, 1, 6}));
    CHECK(scene.cameras[0].fov == Approx(pi / 2));
    CHECK(!scene.settings.exposure);
    const RenderSettings& settings = scene.settings;
    CHECK((settings.size == ivec2{64, 32} && settings.spp == 5 && settings.bounces == 0 &&
           settings.seed == ~0ULL));
    CHECK((settings.integrator == Integrator::irradiance && settings.light_sampler == LightSampling::tree));
    CHECK((settings.culling == Switch::off && settings.octree_depth == 9 && !settings.keep_levels &&
           settings.clamp == 10));
    CHECK((settings.irradiance.quality == Quality::high && settings.irradiance.error == 0.25F &&
           settings.irradiance.rays == 64));
    CHECK(scene.background.radiance == Color{0.5F});

    CHECK(scene.instances[0].name == "wall");
    CHECK(first_material(scene, 0).emission == Color{20, 2, 2});
    CHECK(first_material(scene, 0).alpha_mode == AlphaMode::blend);
    CHECK(first_material(scene, 1).ior == 1.33F);
    CHECK(near(world_position(scene, 1, 0), {0, 1.5, 0}));

    CHECK((scene.lights[0].direction == vec3{0, -1, 0} && scene.lights[0].tangent == vec3{1, 0, 0}));
    CHECK(scene.lights[0].size == vec2{1, 2});
    CHECK(scene.lights[1].strength == Color{50, 25, 0});
    CHECK(scene.lights[1].inner_angle == Approx(pi / 6));
    CHECK(near(scene.lights[2].direction, {0.6, -0.8, 0}));
}

TEST_CASE_METHOD(Loading,
                 "a model is converted, scaled, turned about X, Y and Z, then moved; and is read once") {
    folder.write("t.obj", triangle_obj);
    const Scene scene = load("s.yaml", R"(objects:
  - {file: t.obj, scale: [2, 3, 1], rotate: [90, 90, 0], translate: [0, 0, 10]}
  - {file: ./t.obj, up: z, units: mm})");
    CHECK(world_position(scene, 0, 1) == dvec3{0, 0, 8});
    CHECK(world_position(scene, 0, 2) == dvec3{3, 0, 10});
    CHECK(near(world_position(scene, 1, 2), {0, 0, -0.001}, 1e-12));
    CHECK(scene.meshes.size() == 1);
}

TEST_CASE_METHOD(Loading, "a scene without a camera or a light is framed and gets a sky") {
    const std::string box = "objects: [{box: {min: [10, 0, 0], max: [30, 1, 2]}}]\n";
    const Scene scene =
        load("s.yaml", box + GENERATE(as<std::string>{}, "", "camera: {fov: 10}", "image: {size: [9, 30]}"));
    CHECK_THAT(said, Contains("framed automatically") && Contains("neutral sky"));
    CHECK(scene.background.radiance == Color{1});
    const Camera& camera = scene.cameras.at(0);
    const double aspect = static_cast<double>(scene.settings.size.x) / scene.settings.size.y;
    double reach = 0;
    for (const vec3& corner : first_primitive(scene).positions) {
        const dvec3 seen = glm::inverse(camera.to_world) * dvec4{corner, 1};
        REQUIRE(seen.z < 0);
        reach = std::max(reach, std::max(std::abs(seen.x) / aspect, std::abs(seen.y)) / -seen.z /
                                    std::tan(camera.fov / 2));
    }
    CHECK((reach > 0.85 && reach < 1));
}

TEST_CASE_METHOD(Loading, "the automatic camera frames for a size that overrides the file's") {
    const std::string ball = "objects: [{sphere: {radius: 1}}]\n";
    const dmat4 upright = load("s.yaml", ball + "image: {size: [9, 30]}").cameras[0].to_world;
    CHECK(load_scene(folder.write("s.yaml", ball), ignore_log, {.size = ivec2{9, 30}}).cameras[0].to_world ==
          upright);
}

TEST_CASE_METHOD(Loading, "a black emitter is no light, but a stated background or a keyed lamp is") {
    const std::string box =
        "objects: [{box: {min: [0, 0, 0], max: [1, 1, 1]}, material: m}]\nmaterials: {m: {emission: 0}}\n";
    CHECK(load("s.yaml", box).background.radiance == Color{1});
    CHECK(load("s.yaml", box + "background: 0").background.radiance == Color{0});
    CHECK(
        load("s.yaml", box + "lights: [{type: sun, irradiance: {keys: {1: 0, 9: 1}}}]").background.radiance ==
        Color{0});
}

TEST_CASE_METHOD(Loading, "the default camera is chosen by name") {
    const Scene scene = load("s.yaml", R"(camera: plan
cameras:
  - {name: eye, position: [0, 0, 1], look_at: [0, 0, 0]}
  - {name: plan, position: [0, 9, 0], look_at: [0, 0, 0], height: 8})");
    REQUIRE(scene.cameras.size() == 2);
    CHECK((scene.cameras[0].name == "plan" && scene.cameras[0].orthographic &&
           scene.cameras[0].half_height == 4));
    CHECK(near(scene.cameras[0].to_world[1], {0, 0, -1}));
}

TEST_CASE_METHOD(Loading, "keyed values move what they should, and nothing else counts as moving") {
    const Scene scene = load("s.yaml", R"(animation: {frames: "3-5,9"}
camera: {position: {keys: {1: [0, 0, 5], 5: [4, 0, 5]}}, look_at: [0, 0, 0], fov: {keys: {1: 30, 5: 60}, interpolation: step}}
objects:
  - {box: &box {min: [1, 0, 0], max: [2, 1, 1]}, rotate: {keys: {9: [0, 720, 0], 1: [0, 0, 0]}}}
  - {box: *box, translate: {keys: {1: [1, 2, 3], 5: [1, 2, 3]}}}
lights:
  - {type: point, position: [0, 3, 0], intensity: {keys: {1: 0, 5: 8}}}
  - {type: point, position: {keys: {1: [0, 0, 0], 5: [8, 0, 0]}, interpolation: smooth}, intensity: 1})");
    CHECK(scene.lights[0].strength == Color{4});  // Of frame 3, the first.
    const Pose pose = pose_at(scene, 2);
    CHECK(pose.instances[0] * dvec4{1, 0, 0, 1} == dvec4{0, 0, -1, 1});
    CHECK(near(pose.cameras[0].to_world[3], {1, 0, 5}));
    CHECK(pose.cameras[0].fov == Approx(pi / 6));
    CHECK(pose_at(scene, 5).cameras[0].fov == Approx(pi / 3));
    CHECK(pose.lights[1].position.x == Approx(1.25));

    const Motion motion = find_motion(scene);
    CHECK(motion.instances == std::vector{true, false});
    CHECK(motion.lights == std::vector{false, true});
    CHECK((motion.lighting && motion.keyed.first == 1 && motion.keyed.last == 9));
}

std::string widened(std::u32string_view text, int width, bool big_endian) {
    std::string bytes;
    for (const char32_t c : text) {
        for (int i = 0; i < width; ++i)
            bytes.push_back(static_cast<char>(c >> 8 * (big_endian ? width - 1 - i : i)));
    }
    return bytes;
}

TEST_CASE_METHOD(Loading, "a scene file reads the same in every encoding") {
    folder.write("Modèles 3D/Café.OBJ", triangle_obj);
    const std::u32string wide = U"render: {spp: 010}\r\nobjects:\r\n  - file: modèles 3d\\Café.obj\r\n";
    std::vector<std::string> files{
        "\xEF\xBB\xBFrender: {spp: +0010}\robjects:\r  - file: 'Modèles 3D\\Café.OBJ'",
        widened(wide, 1, false)};
    for (const int width : {2, 4}) {
        for (const bool big_endian : {false, true}) {
            files.push_back(widened(wide, width, big_endian));
            files.push_back(widened(U"\uFEFF" + wide, width, big_endian));
        }
    }
    for (std::size_t i = 0; i < files.size(); ++i) {
        CAPTURE(i);
        const Scene scene = load("S.YAML", files[i]);
        CHECK(scene.settings.spp == 10);
        CHECK(scene.instances.at(0).name == "Café");
        CHECK((said.find("Windows-1252") != std::string::npos) == (i == 1));
    }
}

TEST_CASE_METHOD(Loading, "numbers do not follow the locale") {
    struct DecimalComma : std::numpunct<char> {
        char do_decimal_point() const override { return ','; }
    };
    const std::locale before = std::locale::global(std::locale{std::locale{}, new DecimalComma});
    const Color radiance = load("s.yaml", "background: 1.5").background.radiance;
    std::locale::global(before);
    CHECK(radiance == Color{1.5F});
}

TEST_CASE_METHOD(Loading, "merge keys yield to a map's own keys, and later ones to earlier") {
    const Scene scene = load("s.yaml", R"(x-a: &a {color: 0.1, metallic: 1}
x-b: &b {color: 0.2, metallic: 0.5, roughness: 0.25}
materials: {m: {color: 0.3, <<: [*a, *b]}}
---
)");
    const Material& material = scene.materials.at(0);
    CHECK((material.color == Color{0.3F} && material.metallic == 1 && material.roughness == 0.25F));
}

TEST_CASE_METHOD(Loading, "the digest follows every file that is read") {
    const auto digest = [&](std::string_view library) {
        folder.write("t.mtl", library);
        folder.write("t.obj", "mtllib t.mtl\n" + std::string{triangle_obj});
        return load("s.yaml", "objects: [{file: t.obj}]").digest.hex();
    };
    CHECK(digest("newmtl a") == digest("newmtl a"));
    CHECK(digest("newmtl a") != digest("newmtl b"));
}

std::string alias_bomb() {
    std::string text = "x-0: &a0 [1, 1]\n";
    for (int i = 1; i < 40; ++i) {
        text += "x-" + std::to_string(i) + ": &a" + std::to_string(i) + " [" +
                repeated("*a" + std::to_string(i - 1) + ", ", 9) + "]\n";
    }
    return text;
}

TEST_CASE_METHOD(Loading, "a bad scene file is refused with its place and cause") {
    REQUIRE(::mkfifo((folder / "pipe.obj").c_str(), 0600) == 0);
    folder.write("huge.tga", tga(60000, 60000, {0, 0, 0, 0}));
    folder.write("short.tga", tga(64, 64, {0, 0, 0, 0}));
    folder.write("pointer.glb", "version https://git-lfs.github.com/spec/v1\nsize 108\n");
    const std::vector<Refusal> refusals{
        {"lights:\n  - {type: rect, radience: 1}",
         R"(s.yaml:2:18: unknown key "radience" in a rect light; did you mean "radiance"?)"},
        {"render: {spp: 1}\nrender: {spp: 2}",
         R"(s.yaml:2:1: duplicate key "render", first given on line 1)"},
        {"background: 0,5", "write a decimal point, as in 0.5"},
        {"image: {exposure: 1,5}", "write a decimal point, as in 1.5"},
        {"background: [0,5, 0,5, 0,5]", "decimal comma"},
        {"render: {spp: 1.000}", "without a point"},
        {"render: {spp:4}", "space after the colon"},
        {"background: .nan", "not a finite number"},
        {"background: 1e999", "not a finite number"},
        {"background: -1", "out of range"},
        {"render: {octree_depth: 99}", "from 1 to 20"},
        {"render: {integrator: pth}", R"(did you mean "path"?)"},
        {"image: {size: [30000, 30000]}", "make it smaller"},
        {"version: 2\nnovelty: 1", "reads version 1"},
        {"", "empty"},
        {"- 1", "found a list"},
        {"render: {}\n---\nimage: {}", "s.yaml:3:1: a second document"},
        {"render:\n\tspp: 1", "tabs"},
        {"render:\u00A0{spp: 1}", "no-break space"},
        {"objects: [{box: ", "not valid YAML"},
        {",", "not valid YAML"},
        {"objects: &a [*a]", "inside what it refers to"},
        {alias_bomb(), "aliases expanded"},
        {"x-a: " + repeated("[", 100) + repeated("]", 100), "nested"},
        {repeated("[", 200'000), "nested"},
        {repeated("- ", 100'000), "nested"},
        {"camera: {position: [1, 1, 1], look_at: [1, 1, 1]}", "its own position"},
        {"camera: {position: [1, 1, 1]}", R"(needs "look_at")"},
        {"camera: eye", "unknown camera"},
        {"animation: {frames: 9-1}", "s.yaml:1:21: the range"},
        {"lights: [{type: sun, irradiance: 1, direction: [0, 0, 0]}]", "cannot be zero"},
        {"lights: [{type: sun, irradiance: {keys: {1: 1, 01: 2}}}]", "duplicate key for frame"},
        {"lights: [{type: spot, position: [0, 0, 0], intensity: 1, inner_angle: 50}]", "exceeds outer_angle"},
        {"materials: {brick: {}}\nobjects: [{sphere: {radius: 1}, material: brik}]",
         R"(did you mean "brick"?)"},
        {"objects: [{name: a}]", "exactly one"},
        {"objects: [{box: {min: [0, 0, 0], max: [1, -1, 1]}}]", "below min"},
        {"objects: [{sphere: {radius: 1e12}, scale: 1e12}]", "from the origin"},
        {"objects: [{file: gone.glb}]", R"(s.yaml:1:18: cannot find the file "gone.glb")"},
        {"objects: [{file: s.yaml}]", "not a model"},
        {"objects: [{file: pipe.obj}]", "not a regular file"},
        {"objects: [{file: pointer.glb}]", "git lfs pull"},
        {"objects: [{file: 'https://example.invalid/a.glb'}]", "nothing is ever fetched"},
        {R"(objects: [{file: "models\house.glb"}])", "single quotes"},
        {R"(objects: [{file: "models\new.glb"}])", "single quotes"},
        {"background: {file: huge.tga}", "huge.tga: the image is"},
        {"background: {file: short.tga}", "damaged or cut off"},
        {"background: {file: s.yaml}", "not a PNG"}};
    for (const auto& [text, message] : refusals) {
        CAPTURE(text.substr(0, 100));
        CHECK_THAT(error("s.yaml", text), Contains(message));
    }
}

}  // namespace
}  // namespace lamplight::test
