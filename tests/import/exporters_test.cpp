#include "import/loading.hpp"

namespace lamplight::test {
namespace {

struct Exported : Loading {
    Material material(const std::string& library) {
        folder.write("a.mtl", library);
        return first_material(load("a.obj", "mtllib a.mtl\nusemtl m\n" + std::string{triangle_obj}));
    }
};

TEST_CASE_METHOD(Exported, "Blender's MTL files follow Blender's conventions") {
    const std::string statements =
        "newmtl m\nNs 250\nKa 0.5 0.5 0.5\nKd 0.9 0.6 0.2\nKs 0.5 0.5 0.5\nd 0.6\nillum 6\n";
    const Material gold = material("# Blender 4.2.0 MTL File: 'None'\n" + statements);
    CHECK(near({gold.metallic, gold.roughness, gold.alpha}, {0.5, 0.5, 0.6}));
    CHECK(near(gold.color, {0.9, 0.6, 0.2}));
    CHECK(gold.transmission == 0);
    CHECK(material(statements).transmission == 1);
}

TEST_CASE_METHOD(Exported, "MTL maps work on metals, and with options after the name") {
    folder.write("my map.tga", tga(1, 1, {255, 128, 128, 255}));
    const Material metal = material("newmtl m\nPm 1\nPc 1\nmap_Pr my map.tga\nbump my map.tga -bm 0.5\n");
    CHECK((metal.roughness_texture && metal.normal_texture));
    CHECK(metal.normal_scale == 0.5F);
    CHECK_THAT(said, Contains(R"("m" is drawn without its clear coat)"));
}

TEST_CASE_METHOD(Exported, "a PLY face picks its texture, and a no-break space is named") {
    folder.write("a.tga", tga(1, 1, {0, 0, 255, 255}));
    folder.write("b.tga", tga(1, 1, {255, 0, 0, 255}));
    const auto ply = [](const std::string& space, const std::string& number) {
        return "ply\nformat ascii 1.0\ncomment TextureFile a.tga\ncomment TextureFile b.tga\nelement vertex "
               "3\nproperty float x\nproperty float y\nproperty float z\nelement " +
               space +
               "face 1\nproperty list uchar int vertex_indices\nproperty list uchar float texcoord\nproperty "
               "int texnumber\nend_header\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2 6 0 0 1 0 0 1 " +
               number + "\n";
    };
    const Scene scene = load("a.ply", ply("", "1"));
    CHECK(near(texel(scene.images.at(first_material(scene).color_texture.image), {0, 0}, true), {0, 0, 1}));
    CHECK_THAT(error("a.ply", ply("", "2")), Contains("texnumber 2"));
    CHECK_THAT(error("a.ply", ply("\u00A0", "1")), Contains("a.ply:9: the line has a no-break space"));
}

TEST_CASE_METHOD(Exported, "a YAML quote must be closed") {
    const std::string sign = GENERATE("\"", "'");
    const std::string start = "objects:\n  - sphere: {radius: 1}\n    name: " + sign + "wall";
    CHECK_THAT(error("s.yaml", start + "\nbackground: 1\n"), Contains("s.yaml:3:11: the quote"));
    CHECK_THAT(error("s.yaml", start + "\ncamera: " + sign + "a" + sign + "\n"),
               Contains("s.yaml:3:11: the quote"));
    CHECK(load("s.yaml", start + "\n      two" + sign).instances[0].name == "wall two");
}

TEST_CASE_METHOD(Loading, "a model in a format that is not read comes with the way to convert it") {
    const std::string name =
        GENERATE("a.FBX", "a.usd", "a.usda", "a.usdc", "a.usdz", "a.ifc", "a.dae", "a.stl", "a.blend");
    const std::string mend = name == "a.ifc" ? R"(IfcConvert "a.ifc" "a.glb")" : "export it as glTF";
    CHECK_THAT(error(name, "solid"), Contains(name + ": ") && Contains(mend));
    CHECK_THAT(error("s.yaml", "objects: [{file: " + name + "}]"),
               Contains("s.yaml:1:18: ") && Contains(mend));
}

TEST_CASE_METHOD(Loading, "warnings of one kind are counted") {
    std::string library;
    std::string model = "mtllib a.mtl\np 1\n" + std::string{triangle_obj};
    for (int i = 10; i < 70; ++i) {
        const std::string name = std::to_string(i);
        library.append("newmtl ").append(name).append("\nmap_Kd ").append(name).append(".png\n");
        model.append("usemtl ").append(name).append("\nf 1 2 3\n");
    }
    folder.write("a.mtl", library);
    load("a.obj", model);
    CHECK_THAT(
        said,
        Contains(
            R"("10.png"; going on without it (and 59 more like it: "11.png", "12.png", "13.png", ...))") &&
            Contains("are not drawn\n") && !Contains("14.png"));
}

}  // namespace
}  // namespace lamplight::test
