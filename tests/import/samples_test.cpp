// The example scenes, and public files written by other programs.
#include "import/loading.hpp"
#include "scene/pose.hpp"

namespace lamplight::test {
namespace {

namespace fs = std::filesystem;

std::size_t triangle_count(const Scene& scene) {
    std::size_t count = 0;
    for (const Instance& instance : scene.instances) {
        for (const Primitive& primitive : scene.meshes[instance.mesh].primitives)
            count += primitive.triangles.size();
    }
    return count;
}

std::ptrdiff_t lamp_count(const Scene& scene) {
    return std::count_if(scene.instances.begin(), scene.instances.end(),
                         [](const Instance& instance) { return instance.name.starts_with("lamp "); });
}

Scene load_quietly(const fs::path& file) {
    return load_scene(file, [](Severity, const std::string& text) { FAIL_CHECK(text); });
}

Scene sample(const fs::path& name) {
    return load_scene(LAMPLIGHT_SCENES / name, ignore_log);
}

Scene generate(const std::string& arguments) {
    const ScratchFolder folder;
    const fs::path generator = fs::path{LAMPLIGHT_PROGRAM}.replace_filename("lamplight-scenes");
    const std::string command =
        "'" + generator.string() + "' " + arguments + " -o '" + (folder / "a.glb").string() + "'";
    REQUIRE(std::system(command.c_str()) == 0);
    return load_quietly(folder / "a.glb");
}

TEST_CASE("the examples load without a notice, and move what they say") {
    const fs::path scenes = LAMPLIGHT_SOURCE "/scenes";
    CHECK(!find_motion(load_quietly(scenes / "walk.yaml")).lighting);
    const Motion door = find_motion(load_quietly(scenes / "door.yaml"));
    CHECK(std::count(door.instances.begin(), door.instances.end(), true) == 1);
    CHECK(std::count(door.lights.begin(), door.lights.end(), true) == 1);
    for (const std::string name : {"street", "block", "gallery"}) {
        INFO(name << ".glb must be what the generator writes");
        CHECK(triangle_count(load_quietly(scenes / (name + ".yaml"))) == triangle_count(generate(name)));
    }
}

TEST_CASE("the generated scenes have the paper's sizes") {
    CHECK(lamp_count(generate("block")) == 10);
    const Scene gallery = generate("gallery");
    CHECK(lamp_count(gallery) == 23);
    CHECK(triangle_count(gallery) == Approx(18'000).epsilon(0.05));
    const Scene residential = generate("residential");
    CHECK(lamp_count(residential) == 459);
    CHECK(triangle_count(residential) == Approx(600'000).epsilon(0.05));
    CHECK(lamp_count(generate("town --scale 4")) == 2000);
    CHECK(generate("field").instances.size() == 501);
}

TEST_CASE("public models have their known triangle counts", "[scenes]") {
    SKIP_WITHOUT("gltf");
    const std::vector<std::pair<const char*, std::size_t>> models{
        {"town.glb", 5812},
        {"helsinki.glb", 26'096},
        {"office-sheets.glb", 7916},
        {"ply/munich-building.ply", 1026},
        {"cornell-mcguire/CornellBox-Sphere.obj", 2188},
        {"gltf/SimpleInstancing/glTF-Binary/SimpleInstancing.glb", 125 * 12},
        {"gltf/Box With Spaces/glTF/Box With Spaces.gltf", 12}};
    for (const auto& [name, triangles] : models) CHECK(triangle_count(sample(name)) == triangles);
}

TEST_CASE("a Draco box is the unit box, with its normals on its faces", "[scenes]") {
    SKIP_WITHOUT("gltf");
    const Scene scene = sample("gltf/Box/glTF-Draco/Box.gltf");
    const Primitive& box = first_primitive(scene);
    REQUIRE(box.triangles.size() == 12);
    for (const glm::uvec3& t : box.triangles) {
        CHECK(near(glm::abs(box.positions[t.x]), dvec3{0.5}, 1e-3));
        CHECK(
            near(glm::cross(box.positions[t.y] - box.positions[t.x], box.positions[t.z] - box.positions[t.x]),
                 box.normals[t.x], 0.02));
    }
}

}  // namespace
}  // namespace lamplight::test
