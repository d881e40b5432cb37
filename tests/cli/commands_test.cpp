#include "cli/workspace.hpp"
#include "testing.hpp"

namespace lamplight::test {
namespace {

struct Rooms : Workspace {
    Rooms() { write("rooms.yaml", two_rooms); }
};

TEST_CASE_METHOD(Workspace, "every command has help with examples") {
    CHECK(run("--version").out == "lamplight " LAMPLIGHT_VERSION "\n");
    CHECK(run("").status == 2);
    for (const std::string command : {"render", "measure", "info"}) {
        const Outcome help = run(command + " --help");
        CHECK(help.status == 0);
        CHECK_THAT(help.out, Contains("Examples:\n  lamplight " + command));
    }
}

TEST_CASE_METHOD(Rooms, "bad usage gets status 2 and a cause, and leaves the output alone") {
    write("old.png", "precious");
    const std::vector<std::pair<std::string, std::string>> cases{
        {"--spp 0", "--spp: cannot use \"0\""},
        {"--spp 1.5", "whole number"},
        {"--seed -1", "--seed"},
        {"--size 640", "WIDTHxHEIGHT"},
        {"--size 30000x30000", "smaller size"},
        {"--exposure 1,5", "decimal point"},
        {"--clamp nan", "--clamp"},
        {"--octree-depth 99", "from 1 to 20"},
        {"--culling maybe", "auto, on, off"},
        {"--crop 0,0,33,5", "outside the 32x18 image"},
        {"--crop 4,4,4,8", "no pixel"},
        {"--camera nobody", "no camera \"nobody\""},
        {"--aov albedo", "only an EXR"},
        {"--aov shadow -o a.exr", "choose from albedo"},
        {"--frames 1-3", "old.####.png"},
        {"--frames 3-1", "--frames"},
        {"--shard 0/2", "counts from 1"},
        {"--cache-only", "--cache DIR"},
        {"--cache old.png", "cache's folder"},
        {"-o a.tiff", "use .exr, .png or .jpg"},
        {"-o old.png/a.exr", "cannot be written"},
        {"--stats .", "is a folder"},
        {"--sp 4", "--help"},
    };
    for (const auto& [flags, cause] : cases) {
        CAPTURE(flags);
        const Outcome outcome = run("render rooms.yaml -o old.png " + flags);
        CHECK(outcome.status == 2);
        CHECK_THAT(outcome.err, Contains(cause));
    }
    CHECK(run("render missing.yaml -o old.png").status == 2);
    CHECK(read_file(*this / "old.png") == "precious");
}

TEST_CASE_METHOD(Rooms, "a write that fails is status 1 and keeps the old image") {
    write("old.exr", "precious");
    max_file_size = 2000;
    const Outcome outcome = run("render rooms.yaml -o old.exr");
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, Contains("old.exr: cannot be written") && Contains("free some space"));
    CHECK(read_file(*this / "old.exr") == "precious");
}

TEST_CASE_METHOD(Rooms, "flags override the scene in any order, and the statistics tell what was done") {
    CHECK(succeed("render --spp 010 -o new/a.exr --quiet rooms.yaml -o a.jpg --size 20x10 --stats s.json")
              .empty());
    CHECK(image("new/a.exr").spec.get_int_attribute("samples") == 10);
    CHECK(image("a.jpg").spec.width == 20);
    const auto stats = json("s.json");
    CHECK(stats["triangles"] == 24);
    CHECK(stats["lights"] == 2);
    CHECK(stats["spp"] == 10);
    CHECK(stats["frames_rendered"] == 1);
    CHECK(stats["shadow_rays"]["traced"] > stats["shadow_rays"]["blocked"]);
    CHECK(stats["peak_memory_bytes"] > 1'000'000);
    for (const char* part : {"load", "visibility", "render", "total"})
        CHECK(stats["seconds"][part].is_number());
}

TEST_CASE_METHOD(Rooms, "threads, exposure, layers and crops change no linear pixel; the seed does") {
    succeed("render rooms.yaml --threads 1 --exposure auto -o a.exr -o a.png");
    succeed("render rooms.yaml --threads 3 --exposure 3 -o b.exr -o b.png");
    CHECK(same_pixels("a.exr", "b.exr"));
    CHECK_FALSE(same_pixels("a.png", "b.png"));
    succeed("render rooms.yaml --seed 1 -o c.exr");
    CHECK_FALSE(same_pixels("a.exr", "c.exr"));

    succeed("render rooms.yaml --crop 5,8,12,14 --aov direct,indirect --exposure auto -o d.exr -o d.png");
    const StoredImage crop = image("d.exr");
    CHECK(crop.spec.width == 7);
    CHECK(crop.at(8, 10) > 0);
    CHECK(crop.at(8, 10) == image("a.exr").at(8, 10));
    CHECK(crop.at(8, 10, "direct.R") + crop.at(8, 10, "indirect.R") == Approx(crop.at(8, 10)));
    CHECK(image("d.png").at(3, 2) == image("a.png").at(8, 10));
}

TEST_CASE_METHOD(Rooms, "a time limit stops the sampling") {
    succeed("render rooms.yaml --spp 16000000 --time-limit 0.05 -o a.exr --stats s.json");
    CHECK(json("s.json")["spp"] < 16'000'000);
    CHECK(json("s.json")["spp"] == image("a.exr").spec.get_int_attribute("samples"));
}

TEST_CASE_METHOD(Rooms, "info describes the scene") {
    CHECK_THAT(run("info rooms.yaml").out, Contains("Block light as solids: floor, wall"));
    succeed("info rooms.yaml --json");
    const auto info = json("stdout");
    CHECK(info["lights"] == 2);
    CHECK(info["bounds"]["max"][0] == 6);
    CHECK(info["objects"][1]["solid_triangles"] == 12);
}

TEST_CASE_METHOD(Rooms, "measure accounts for every shadow ray") {
    succeed("measure rooms.yaml -o report --size 32x18 --spp 2 --octree-depth 6 --sweep");
    CHECK_THAT(read_file(*this / "stdout"), Contains("Catch rate"));
    CHECK_THAT(read_file(*this / "report/report.html"), Contains("<td>west</td>") && Contains("Kept levels"));
    const auto report = json("report/report.json");
    const auto& rays = report["shadow_rays"];
    CHECK(report["wrongly_culled"] == 0);
    CHECK(report["catch_rate"] > 0.5);
    CHECK(rays["traced"].get<int>() + rays["culled"].get<int>() ==
          report["shadow_rays_without_culling"]["traced"]);
    CHECK(report["per_light"][0]["culled"].get<int>() + report["per_light"][1]["culled"].get<int>() ==
          rays["culled"]);
    const auto& sweep = report["sweep"];
    CHECK(sweep["octree_depth"].front()["octree_bytes"] < sweep["octree_depth"].back()["octree_bytes"]);
    CHECK(sweep["keep_levels"].front()["keep_levels"] == 1);
    CHECK(sweep["keep_levels"].back()["catch_rate"] > 0.5);
}

}  // namespace
}  // namespace lamplight::test
