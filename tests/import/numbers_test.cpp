#include "import/loading.hpp"

namespace lamplight::test {
namespace {

TEST_CASE_METHOD(Loading, "no reader takes the start of a number for the number") {
    const std::string triangle{triangle_obj};
    const auto with_library = [&](const std::string& statement) {
        folder.write("a.mtl", "newmtl m\n" + statement);
        return error("a.obj", "mtllib a.mtl\nusemtl m\n" + triangle);
    };
    for (const char* statement : {"Ns 1 000", "Ns 2 500.5", "d 0 .5 1 2", "Ni 1 ,5", "Ke 1 200 1 200 1 200"})
        CHECK_THAT(with_library(statement), Contains("a.mtl:2: ") && Contains("a number too many"));
    for (const char* statement : {"Tr 0.5 0.5 0.5", "Kd 1 0 0 1", "Ns 10 # 20"})
        CHECK_THAT(with_library(statement), Contains("accepted"));

    load("a.obj", "v 1 200 1 500 0\n" + triangle);
    CHECK_THAT(said, Contains("five numbers"));
    CHECK_THAT(error("a.obj", triangle + "f 1/1/1/2 2 3"), Contains("a.obj:5: "));

    const auto ply = [&](const std::string& faces, const std::string& face) {
        return error(
            "a.ply",
            "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n"
            "element face " +
                faces + "\nproperty list uchar int vertex_indices\nend_header\n0 0 0\n1 0 0\n0 1 0\n" + face);
    };
    CHECK_THAT(ply("1", "3 0 1 2\n"), Contains("accepted"));
    CHECK_THAT(ply("1 000", "3 0 1 2\n"), Contains("a.ply:7: "));
    CHECK_THAT(ply("1", "3 0 1 2 000\n"), Contains("more values"));

    folder.write("a.hdr", "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\nEXPOSURE=2,5\n\n-Y 1 +X 1\n\x80\x80\x80\x80");
    CHECK_THAT(error("s.yaml", "background: {file: a.hdr}"), Contains("a.hdr:3: \"2,5\" has a comma"));
}

}  // namespace
}  // namespace lamplight::test
