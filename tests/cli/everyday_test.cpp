#include <set>

#include <fmt/format.h>

#include "cli/workspace.hpp"
#include "testing.hpp"

namespace lamplight::test {
namespace {

TEST_CASE_METHOD(Workspace, "no output replaces a file that the scene names") {
    write("s.yaml", two_rooms);
    succeed("render s.yaml --denoise off -o crate.png -o spare.png");
    const std::string texture = read_file(*this / "crate.png");
    write("crate.mtl", "newmtl a\nmap_Kd crate.png\nnewmtl unused\nmap_Kd spare.png\n");
    write("crate.obj", "mtllib crate.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    std::filesystem::create_symlink("crate.png", *this / "link.png");
    const std::string command = "render crate.obj --size 4x4 --spp 1 --denoise off ";
    succeed(command);
    CHECK(has("crate.render.png"));
    for (const char* output : {"-o crate.png", "-o new/../crate.png", "-o link.png", "-o spare.png",
                               "--preview crate.png", "--stats crate.mtl"}) {
        CAPTURE(output);
        CHECK_THAT(run(command + output).err, Contains("one of the inputs"));
    }
    CHECK(read_file(*this / "crate.png") == texture);
}

TEST_CASE_METHOD(Workspace, "a numbered output gets every keyed frame, also in printf's spelling") {
    write("s.yaml", two_rooms);
    succeed("render s.yaml -o a%20dog.%03d.exr");
    CHECK((has("a%20dog.001.exr") && has("a%20dog.004.exr") && !has("a%20dog.005.exr")));
}

TEST_CASE_METHOD(Workspace, "depth lies on a surface between the clipping planes") {
    const std::string things =
        "objects: [{box: {min: [-0.37, -0.37, -3], max: [0.37, 0.37, -2]}}, {box: {min: [-9, -9, -11], max: "
        "[9, 9, -10]}}]\n";
    const auto depths = [&](const std::string& planes) {
        write("s.yaml", things + "camera: {position: [0, 0, 0], look_at: [0, 0, -1]" + planes + "}");
        succeed("render s.yaml --size 16x16 --spp 16 --aov depth -o a.exr");
        const StoredImage stored = image("a.exr");
        std::set<long> found;
        for (int i = 0; i < 256; ++i) found.insert(std::lround(100 * stored.at(i % 16, i / 16, "depth.Z")));
        return found;
    };
    CHECK(depths("") == std::set<long>{200, 1000});
    CHECK(depths(", near: 4") == std::set<long>{1000});
    CHECK(depths(", far: 9.9") == std::set<long>{0, 200});
}

TEST_CASE_METHOD(Workspace, "automatic exposure suits a batch that fades in") {
    const auto last_frame = [&](const std::string& intensity) {
        write("s.yaml",
              "animation: {frames: 1-6}\nimage: {size: [16, 16], exposure: auto}\nobjects: [{box: {min: [-1, "
              "-1, 0], max: [1, 1, 0]}}]\n"
              "lights: [{type: point, position: [0, 0, 2], intensity: " +
                  intensity + "}]");
        succeed("render s.yaml --spp 4 --denoise off --frames 6 -o a.png");
        return image("a.png").mean();
    };
    CHECK(last_frame("{keys: {1: 0.001, 3: 0.001, 4: 500}}") == Approx(last_frame("500")).epsilon(0.02));
}

TEST_CASE_METHOD(Workspace, "the manual page and the completion script know every option") {
    CHECK_THAT(run("--manual-page").out, Contains(R"(\-\-light\-sampler)") && Contains("lamplight lux"));
    write("try.sh", run("--bash-completion").out +
                        "COMP_WORDS=(lamplight render) COMP_CWORD=3\n"
                        "_lamplight lamplight o --culling; echo ${COMPREPLY[*]}; _lamplight lamplight --gu "
                        "a.glb; echo ${COMPREPLY[*]}\n");
    REQUIRE(std::system(fmt::format("cd '{}' && bash try.sh >words", path().string()).c_str()) == 0);
    CHECK(read_file(*this / "words") == "on off\n--guiding\n");
}

TEST_CASE_METHOD(Workspace, "a pass that culls nothing never pays") {
    write("s.yaml",
          "objects: [{box: {min: [-1, -1, 0], max: [1, 1, 0]}}]\nlights: [{type: point, position: [0, 0, 2], "
          "intensity: 1}]");
    for (int attempt = 0; attempt < 4; ++attempt) {
        succeed("measure s.yaml --size 16x16 --spp 16 -o report");
        for (const auto& frames : json("report/report.json")["break_even_frames"]) CHECK(frames.is_null());
    }
}

TEST_CASE_METHOD(Workspace, "a shape that is not known to be solid hides nothing") {
    const auto area = [](const std::string& id, int x, int width, const std::string& tags) {
        return fmt::format(
            R"({{"type": "Feature", "id": "{0}", "properties": {{{3}}}, "geometry": {{"type": "Polygon", "coordinates": [[[{1}, -{4}], [{2}, -{4}], [{2}, {4}], [{1}, {4}], [{1}, -{4}]]]}}}})",
            id, x, x + width, tags, id == "target" ? 2 : 30);
    };
    const auto sees = [&](const std::string& screen, const std::string& target, const std::string& more = "",
                          const std::string& flags = "") {
        write("m.geojson", R"({"type": "FeatureCollection", "features": [)" + area("target", 40, 5, target) +
                               "," + area("screen", 20, 10, screen) + more + "]}");
        succeed("pvs m.geojson --planar --cell -1,-1,1,1 -o out.json " + flags);
        return json("out.json")["cells"][0]["visible"][0] == 0;
    };
    const std::string tall = R"("building": "yes", "height": 20)";
    const std::string low = R"("height": 15)";
    CHECK(!sees(tall, low));
    CHECK(!sees(tall + R"(, "roof:shape": "gabled", "roof:height": 3)", low));
    for (const char* tags : {R"("building": "bridge", "height": 20)", R"("building": "no", "height": 20)",
                             R"("parking": "underground")", R"("height": 20, "is_underground": true)",
                             R"("height": 20, "min_floor": 2)", R"("height": 20, "roof:height": 16)",
                             R"("height": 20, "roof:levels": 5)", R"("height": 20, "roof:shape": "dome")",
                             R"("height": 20, "has_parts": true)"}) {
        CAPTURE(tags);
        CHECK(sees(tags, low));
    }
    CHECK(sees(tall, R"("num_floors": 30)"));
    CHECK(sees(tall, R"("building:levels": 5, "roof:levels": 12)"));
    CHECK(sees(tall, low, "," + area("podium", 20, 10, R"("building:part": "yes", "height": 2)")));
    write(
        "streets.geojson",
        R"({"type": "Feature", "properties": {"tunnel": "building_passage"}, "geometry": {"type": "LineString", "coordinates": [[20, 0], [30, 0]]}})");
    CHECK(sees(tall, low, "", "--streets streets.geojson"));
}

}  // namespace
}  // namespace lamplight::test
