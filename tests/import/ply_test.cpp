#include "import/loading.hpp"

namespace lamplight::test {
namespace {

constexpr const char* xyz = "element vertex 3\nproperty float x\nproperty float y\nproperty float z\n";
constexpr const char* one_face = "element face 1\nproperty list uchar int vertex_indices\n";

std::string ascii(const std::string& elements, const std::string& data) {
    return "ply\nformat ascii 1.0\n" + elements + "end_header\n" + data;
}

/// A concave quad of area 2 in numbers of type T, among properties and elements that mean nothing to us.
template <typename T>
std::string binary_dart(const std::string& type, bool big_endian, const std::string& line_end) {
    const std::vector<std::string> header{
        "ply",
        big_endian ? "format binary_big_endian 1.0" : "format binary_little_endian 1.0",
        "comment C:\\scans\\",
        "element camera 1",
        "property list uchar " + type + " pose",
        "element vertex 4",
        "property " + type + " y",
        "property uchar quality",
        "property " + type + " x",
        "property " + type + " z",
        "element face 1",
        "property list " + type + " " + type + " vertex_index",
        "end_header"};
    std::string file;
    for (const std::string& line : header) file += line + line_end;
    const auto add = [&](int value) {
        const std::string bytes = bytes_of<T>({static_cast<T>(value)});
        file += big_endian ? std::string{bytes.rbegin(), bytes.rend()} : bytes;
    };
    file += '\1';
    add(9);
    for (const ivec2 corner : {ivec2{0, 0}, ivec2{2, 1}, ivec2{4, 0}, ivec2{2, 2}}) {
        add(corner.y);
        file += '\n';
        add(corner.x);
        add(0);
    }
    for (const int value : {4, 0, 1, 2, 3}) add(value);
    return file;
}

TEST_CASE_METHOD(Loading, "binary PLY reads in either byte order and any type") {
    const bool big = GENERATE(false, true);
    const std::string end = GENERATE("\n", "\r\n", "\r");
    for (const std::string& file :
         {binary_dart<std::int8_t>("char", big, end), binary_dart<std::uint16_t>("uint16", big, end),
          binary_dart<std::int32_t>("int", big, end), binary_dart<float>("float32", big, end),
          binary_dart<double>("double", big, end)}) {
        CHECK(areas_facing_z(first_primitive(load("m.ply", file))) == std::vector{1.0F, 1.0F});
    }
}

TEST_CASE_METHOD(Loading, "a binary PLY file that is cut off anywhere is refused") {
    const std::string file = binary_dart<float>("float", false, "\n");
    for (std::size_t size = 0; size < file.size(); ++size)
        CHECK_THROWS_AS(load("m.ply", file.substr(0, size)), InputError);
}

TEST_CASE_METHOD(Loading, "PLY colours, normals and UVs, of vertices and of faces") {
    const std::string rgb = "property uchar red\nproperty uchar green\nproperty uchar blue\n";
    const Scene scan =
        load("m.ply",
             ascii(xyz + rgb + "property float nx\nproperty float ny\nproperty float nz\n" + one_face,
                   "0 0 0 255 188 0 0 0 2\r\n1 0 0 0 0 0 nan nan nan\r\n\r\n0 1 0 0 0 0 0 0 0 \r\n3 0 1 2"));
    CHECK(near(first_primitive(scan).colors[0], {1, 0.503, 0}, 1e-3));
    CHECK(first_primitive(scan).normals == std::vector<vec3>{{0, 0, 1}, {0, 0, 0}, {0, 0, 0}});

    folder.write("skin.tga", tga(1, 1, {0, 0, 255, 255}));
    const Scene painted = load("m.ply", ascii("comment TextureFile skin.tga\n" + (one_face + rgb) +
                                                  "property list uchar float texcoord\n" + xyz,
                                              "3 2 0 1 0 0 255 6 0 1 0 0 1 0\n0 0 0\n1 0 0\n0 1 0\n"));
    const Primitive& primitive = first_primitive(painted);
    CHECK(primitive.positions[0] == vec3{0, 1, 0});
    CHECK(primitive.uv_sets[0] == std::vector<vec2>{{0, 0}, {0, 1}, {1, 1}});
    CHECK(near(primitive.colors.at(2), {0, 0, 1}));
    CHECK(first_material(painted).color_texture);
}

TEST_CASE_METHOD(Loading, "PLY strips keep their winding") {
    const Scene scene =
        load("m.ply", ascii("element vertex 4\nproperty int x\nproperty int y\nproperty int z\n"
                            "element tristrips 1\nproperty list int int vertex_indices\n",
                            "0 0 0\n1 0 0\n0 1 0\n1 1 0\n8 0 1 2 3 -1 0 1 2\n"));
    CHECK(areas_facing_z(first_primitive(scene)) == std::vector{0.5F, 0.5F, 0.5F});
}

TEST_CASE_METHOD(Loading, "a bad PLY file is refused with its place and cause") {
    const std::string mesh = std::string{xyz} + one_face;
    const std::string vertices = "0 0 0\n1 0 0\n0 1 0\n";
    const std::vector<Refusal> refusals{
        {"solid cube", "not a PLY file"},
        {ascii(mesh, vertices + "3 0 1 3"), "m.ply:13: index 3 is not among the 3 vertices"},
        {ascii(mesh, vertices + "3 0 1 -1"), "index -1"},
        {ascii(mesh, vertices + "3 0 1"), "cut off"},
        {ascii(mesh, vertices + "999999999 0"), "a list cannot have"},
        {ascii(mesh, "0 nan 0\n1 0 0\n0 1 0\n3 0 1 2"), "NaN"},
        {ascii(mesh, "0 0,5 0\n1 0 0\n0 1 0\n3 0 1 2"), "comma"},
        {ascii(mesh, "0 0 0 7\n1 0 0\n0 1 0\n3 0 1 2"), "more values"},
        {ascii(xyz, vertices), "point cloud"},
        {ascii("element vertex 999999999999\nproperty float x\n", "0"), "cut off"},
        {ascii("element void 999999999999\n", ""), "no faces"},
        {ascii("element vertex 1\n\x1b[1mproperty float x\n", "0"),
         "m.ply:4: the line begins with a control"},
        {ascii("element vertex 1\nproperty quad x\n", "0"), "m.ply:4: unknown property type"}};
    for (const auto& [text, message] : refusals) CHECK_THAT(error("m.ply", text), Contains(message));
}

}  // namespace
}  // namespace lamplight::test
