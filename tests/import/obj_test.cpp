#include <random>

#include "import/loading.hpp"
#include "import/polygon.hpp"

namespace lamplight::test {
namespace {

struct Obj : Loading {
    Scene with_material(const std::string& statements) {
        folder.write("my library.mtl", "newmtl Material #1\n" + statements);
        return load("m.obj",
                    "mtllib my library.mtl\nusemtl Material #1 # note\n" + std::string{triangle_obj});
    }
    Material material(const std::string& statements) { return first_material(with_material(statements)); }
};

TEST_CASE_METHOD(Obj, "OBJ faces read the same however they are written") {
    const std::string vertices = "v 0 0 0 # origin\r\nv\t+1. 0 0 1\r\nv 0 1e0 -0#up\r\n";
    for (const std::string& text :
         {vertices + "f 1 2 3", vertices + "f -3 -2 -1 #note", vertices + "f 1/1/1 2/2/2 3/3/3",
          vertices + "f 1 \\\n 2 003\nf 1 1 2\nf 1 2", "f 1// 2// 3//\n" + vertices,
          vertices + "vn 0 0 0\nvn -nan(ind) 1.#QNAN 0\nf 1//1 2//2 3"}) {
        CAPTURE(text);
        const Scene scene = load("m.OBJ", text);
        const Primitive& primitive = first_primitive(scene);
        CHECK(areas_facing_z(primitive) == std::vector{0.5F});
        for (const vec3& normal : primitive.normals) CHECK(normal == vec3{0});
    }
}

TEST_CASE_METHOD(Obj, "OBJ objects, UVs and vertex colours") {
    const Scene scene = load("m.obj",
                             "v 0 0 0 255 0 0\nv 1 0 0 0 188 0\nv 0 1 0\nvt 0.25 0.25\n"
                             "o first one\nf 1/1 2/1 3/1\ng ignored\nf 3 2 1\no second\nf 1 2 3\n");
    REQUIRE(scene.instances.size() == 2);
    CHECK(scene.instances[0].name == "first one");
    const Primitive& primitive = first_primitive(scene);
    CHECK(primitive.triangles.size() == 2);
    CHECK(primitive.uv_sets[0][0] == vec2{0.25F, 0.75F});
    CHECK(near(primitive.colors[1], {0, 0.503, 0}, 1e-3));
    CHECK(primitive.colors[2] == vec4{1});
    CHECK(first_material(scene).color == Color{1});
}

TEST_CASE_METHOD(Obj, "map coordinates keep their millimetres") {
    const Scene scene =
        load("m.obj", "v 385000.001 0 6672000.002\nv 385010 0 6672000\nv 385000 10 6672000\nf 1 2 3");
    CHECK(near(world_position(scene, 0, 0), {385000.001, 0, 6672000.002}));
}

TEST_CASE_METHOD(Obj, "MTL becomes the metallic-roughness model") {
    const Material lamp = material("Kd 0.5 # grey\nKe 17 12 4\nKs 0 0 0\nTr 1\nillum 2");
    CHECK((lamp.color == Color{0.5F} && lamp.emission == Color{17, 12, 4} && lamp.specular == 0));
    CHECK(lamp.alpha_mode == AlphaMode::opaque);
    const Material mirror = material("Kd 0.01\nKs 0.95\nNs 1000\nillum 5");
    CHECK((mirror.metallic == 1 && mirror.roughness == 0 && mirror.color == Color{0.95F}));
    const Material glass = material("Kd 0.01\nTf 0.1 0.1 0.1\nNi 2.5\nillum 7");
    CHECK((glass.transmission == 1 && glass.ior == 2.5F && glass.color == Color{1}));
    const Material plastic = material("Kd 1 0 0\nKs 0.5 0.5 0.5\nNs 30\nillum 4\nTf 1 1 1");
    CHECK((plastic.specular == 1 && plastic.specular_color == Color{1} && plastic.transmission == 0));
    CHECK(plastic.roughness == Approx(0.5));
    CHECK(material("d 0.25").alpha_mode == AlphaMode::blend);
}

TEST_CASE_METHOD(Obj, "MTL textures are found and laid on as their options say") {
    folder.write("textures/Red Brick.TGA", tga(1, 2, {0, 0, 255, 255, 64, 64, 64, 255}));
    folder.write("grey.tga", tga(1, 1, {51, 51, 51, 255}));
    const Scene scene = with_material(
        "Kd 0 0 0\nmap_Kd -s 2 4 1 -o 0.5 0.25 -clamp on C:\\Users\\me\\red brick.tga\n"
        "map_d grey.tga\nmap_Bump -bm 2 grey.tga");
    const Material& brick = first_material(scene);
    REQUIRE((brick.color_texture && brick.alpha_texture));
    CHECK(brick.color == Color{1});
    CHECK(brick.color_texture.wrap_u == Wrap::clamp);
    // (0, 0) of the OBJ is our (0, 1), and must land on the OBJ's (0.5, 0.25).
    CHECK(brick.color_texture.transform * vec3{0, 1, 1} == vec2{0.5F, 0.75F});
    CHECK(texel(scene.images[brick.color_texture.image], {0, 0}, true) == vec4{1, 0, 0, 1});
    CHECK((brick.alpha_texture.grey_is_alpha && brick.alpha_mode == AlphaMode::blend));
    CHECK(!brick.normal_texture);
    CHECK_THAT(said, Contains("without its height map"));
}

TEST_CASE_METHOD(Obj, "a missing library or texture is a warning") {
    CHECK(material("Kd 0.25\nmap_Kd gone.png").color == Color{0.25F});
    CHECK_THAT(said, Contains(R"(my library.mtl:3: cannot find the texture "gone.png")"));
    CHECK(load("m.obj", "mtllib gone.mtl\nusemtl a\n" + std::string{triangle_obj}).instances.size() == 1);
    CHECK_THAT(said, Contains(R"(m.obj:1: cannot find the material library "gone.mtl")"));
}

TEST_CASE_METHOD(Obj, "a bad OBJ file is refused with its line and cause") {
    const std::vector<Refusal> refusals{{"f 1 2 4", "m.obj:5: index 4 is past the 3 vertices"},
                                        {"f 1 2 -4", "counts back"},
                                        {"f 0 1 2", "count from 1"},
                                        {"f 1 2 99999999999", "not a corner"},
                                        {"vn 0 0 1\nf 1//2 2//1 3//1", "past the 1 normals"},
                                        {"v 1,5 0 0", "m.obj:5: \"1,5\" has a comma"},
                                        {"v nan 0 0", "not a finite number"},
                                        {"v 0 0 1.#INF", "not a finite number"},
                                        {"v 1e30 0 0", "beyond the limit"},
                                        {"v 1 2", "a number is missing"},
                                        {"f" + repeated(" 1 2 3 2", 3000), "corners"},
                                        {std::string{"\0\1", 2}, "not text"}};
    for (const auto& [text, message] : refusals)
        CHECK_THAT(error("m.obj", std::string{triangle_obj} + text), Contains(message));
    CHECK_THAT(error("m.obj", "v 0 0 0"), Contains("no faces"));
}

/// Triangles that all face forward and add up to the polygon's area cover it exactly.
void check_cover(const std::vector<dvec3>& corners) {
    Primitive primitive{.positions = {corners.begin(), corners.end()}};
    REQUIRE(triangulate(corners, primitive.triangles));
    double area = 0;
    for (std::size_t i = 0; i < corners.size(); ++i)
        area += glm::cross(corners[i], corners[(i + 1) % corners.size()]).z / 2;
    double covered = 0;
    for (const float part : areas_facing_z(primitive)) covered += std::abs(part);
    CHECK(covered == Approx(std::abs(area)));
}

TEST_CASE("concave polygons are covered exactly") {
    std::mt19937 random{7};
    for (int trial = 0; trial < 2000; ++trial) {
        // A skyline on a grid has many collinear corners; a star has none.
        const int count = 4 + trial % 20;
        std::vector<dvec3> skyline{{count, 0, 0}, {0, 0, 0}};
        std::vector<dvec3> star;
        for (int i = 0; i < count; ++i) {
            const auto height = static_cast<double>(1 + random() % 4);
            skyline.insert(skyline.end(), {{i, height, 0}, {i + 1, height, 0}});
            star.push_back(height * dvec3{std::cos(2 * pi * i / count), std::sin(2 * pi * i / count), 0});
        }
        std::rotate(skyline.begin(), skyline.begin() + trial % count, skyline.end());
        CAPTURE(trial);
        check_cover(skyline);
        check_cover(star);
    }
}

TEST_CASE("a long spiral, which has ears only at its ends, is covered") {
    std::vector<dvec3> spiral(4000);
    for (std::size_t i = 0; i < spiral.size() / 2; ++i) {
        const double angle = 0.1 * static_cast<double>(i);
        const dvec3 outward{std::cos(angle), std::sin(angle), 0};
        spiral[i] = (angle + 5) * outward;
        spiral[spiral.size() - 1 - i] = (angle + 2) * outward;
    }
    check_cover(spiral);
}

TEST_CASE("a hole that is bridged to the outline stays open") {
    std::vector<dvec3> wall{{0, 0, 0}, {4, 0, 0}, {4, 4, 0}, {0, 4, 0}, {0, 0, 0},
                            {1, 1, 0}, {1, 3, 0}, {3, 3, 0}, {3, 1, 0}, {1, 1, 0}};
    for (std::size_t start = 0; start < wall.size(); ++start) {
        std::rotate(wall.begin(), wall.begin() + 1, wall.end());
        check_cover(wall);
    }
}

}  // namespace
}  // namespace lamplight::test
