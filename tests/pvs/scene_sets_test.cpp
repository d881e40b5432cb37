#include "pvs/scene_sets.hpp"

#include "import/load_scene.hpp"
#include "scratch_folder.hpp"
#include "testing.hpp"
#include "visibility/models.hpp"

namespace lamplight::pvs {
namespace {

Scene scene_from(const std::string& yaml) {
    const test::ScratchFolder folder;
    return load_scene(folder.write("scene.yaml", "version: 1\n" + yaml), ignore_log);
}

void add_object(Scene& scene, const visibility::Model& model, bool blocks) {
    Primitive primitive{.material = blocks ? 0 : 1};
    for (const visibility::Face& face : model.faces) {
        primitive.triangles.emplace_back(glm::uvec3{0, 1, 2} +
                                         static_cast<unsigned>(primitive.positions.size()));
        primitive.positions.insert(primitive.positions.end(), face.corners.begin(), face.corners.end());
    }
    scene.instances.push_back({.mesh = static_cast<int>(scene.meshes.size())});
    scene.meshes.push_back({{primitive}});
}

constexpr const char* doorway = R"(
camera: {position: {keys: {1: [0, 1, 5], 3: [0, 1, 5], 4: [0, 1, -2]}}, look_at: [0, 1, -9]}
objects:
  - {name: wall, box: {min: [-20, -20, -1], max: [20, 20, 0]}}
  - {name: chest, box: {min: [-1, 0, -6], max: [1, 1, -5]}}
  - {name: ghost, box: {min: [3, 0, -6], max: [4, 2, -5]}, translate: {keys: {1: [0, 0, 0], 2: [0, 0, 0], 3: [0, 0, 9]}}}
  - {name: cat, box: {min: [-4, 0, -6], max: [-3, 1, -5]}, translate: {keys: {1: [0, 0, 0], 4: [1, 0, 0]}}}
  - {name: shutter, box: {min: [-20, -20, 8], max: [20, 20, 9]}, translate: {keys: {1: [0, 0, 0], 4: [0, 50, 0]}}}
  - {name: vase, box: {min: [-1, 0, 12], max: [1, 1, 13]}}
lights: [{type: rect, position: [0, 1, 10], direction: [0, 0, -1], size: [30, 30], radiance: 1}]
animation: {frames: 1-4}
)";

}  // namespace

TEST_CASE("In 3D, no clear segment leads from a cell to an object that is called hidden") {
    std::size_t hidden = 0;
    for (unsigned seed = 0; seed < 6; ++seed) {
        visibility::Dice dice{seed};
        const vec3 offset{seed % 3 == 2 ? 3000.0F : 0.0F};
        const Box space{offset - vec3{20, 4, 20}, offset + vec3{20, 4, 20}};
        Scene scene{.materials = {{}, {.alpha = 0.5F, .alpha_mode = AlphaMode::blend}}, .cameras = {{}}};
        std::vector<visibility::Model> objects(50);
        visibility::Model blockers;
        for (std::size_t i = 0; i < objects.size(); ++i) {
            const vec3 half = i < 14 ? dice.in({{4, 4, 0.1F}, {12, 8, 2}}) : dice.in({vec3{0.1F}, vec3{1}});
            const glm::mat4 place = glm::translate(glm::mat4{1}, dice.in(space));
            objects[i].add_box({-half, half}, glm::rotate(place, dice.between(0, 7), {0, 1, 0}),
                               i % 4 == 0 ? 0x1B : 0x3F);
            add_object(scene, objects[i], i % 5 != 0);
            if (i % 5 != 0)
                blockers.faces.insert(blockers.faces.end(), objects[i].faces.begin(), objects[i].faces.end());
        }
        std::vector<Viewcell> cells(4);
        for (Viewcell& cell : cells) {
            cell.min = dice.in(space);
            cell.max = cell.min + dvec3{dice.in({vec3{0}, vec3{2}})};
        }

        const Result result = compute_cell_sets(scene, cells);
        for (std::size_t cell = 0; cell < cells.size(); ++cell) {
            for (std::uint32_t object = 0; object < objects.size(); ++object) {
                if (std::ranges::binary_search(result.cells[cell].visible, object)) continue;
                ++hidden;
                int clear = 0;
                for (int ray = 0; ray < 40; ++ray) {
                    const dvec3 from = ray < 8 ? cells[cell].corner(ray)
                                               : dvec3{dice.in({cells[cell].min, cells[cell].max})};
                    const dvec3 to = dice.on(objects[object].faces[dice.below(objects[object].faces.size())]);
                    clear += blockers.blocks(from, to) ? 0 : 1;
                }
                CAPTURE(seed, cell, object);
                REQUIRE(clear == 0);
            }
        }
    }
    CHECK(hidden > 250);
}

TEST_CASE("What moves never blocks a cell, and is in its set if it ever shows") {
    const std::vector<Viewcell> cells{{{-1, 0, 4}, {1, 2, 6}}};
    const Result result = compute_cell_sets(scene_from(doorway), cells);
    CHECK(result.objects.at(2).id.text == "ghost");
    CHECK(result.cells.at(0).visible == VisibleSet{0, 2, 4, 5});
}

TEST_CASE("Along the camera's path, each frame has its own set") {
    const Result result = compute_path_sets(scene_from(doorway), 0, std::vector{1, 2, 3, 4});
    REQUIRE(result.cells.size() == 4);
    CHECK(result.cells[1].visible == VisibleSet{0, 4, 5});
    CHECK(result.cells[2].visible == VisibleSet{0, 2, 4, 5});
    CHECK(result.cells[3].visible == VisibleSet{0, 1, 3});
    CHECK(result.cells[3].bounds == std::vector<double>{0, 1, -2, 0, 1, -2});
}

}  // namespace lamplight::pvs
