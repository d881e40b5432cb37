/// What users stored with the releases. The scripts in tests/released wrote the files.
#include "cli/workspace.hpp"
#include "testing.hpp"

namespace lamplight::test {
namespace {

struct Released : Workspace {
    Released() {
        std::filesystem::copy(LAMPLIGHT_SOURCE "/tests/released", path(),
                              std::filesystem::copy_options::recursive);
    }

    std::string render(const std::string& flags) const {
        return succeed("render scene.yaml --stats s.json " + flags);
    }
    int skipped() const { return json("s.json")["frames_skipped"]; }
};

TEST_CASE_METHOD(Released, "its finished frames stay finished") {
    CHECK_THAT(render("--frames 1 -o #.exr -o #.png -o #.jpg"), !Contains("looks"));
    CHECK(skipped() == 1);
    render(
        "--frames 1 --integrator irradiance --quality draft --clamp 2.5 --aov albedo,depth --time-limit 1000 "
        "-o cached.#.exr");
    CHECK(skipped() == 1);
    render("--frames 1 -o #.png --filter box --denoise off");
    CHECK(skipped() == 1);
}

TEST_CASE_METHOD(Released, "its frames are stale once the user asks for something else") {
    const auto [flags, reason] =
        GENERATE(table<std::string, std::string>({{"--filter gaussian", "filter was box"},
                                                  {"--denoise on", "denoise was off"},
                                                  {"--view filmic", "view was soft"},
                                                  {"--noise 0.1", "noise was off"},
                                                  {"--spp 4", "spp was 48"}}));
    CHECK_THAT(render("--frames 1 -o #.png " + flags), Contains(reason));
    CHECK(skipped() == 0);
}

TEST_CASE_METHOD(Released, "a batch that would mix two looks is told so once, with the flags for either") {
    const std::string said = render("--frames 1,3,4 -o #.png");
    CHECK_THAT(said, Contains("--denoise off --filter box") && Contains("--overwrite"));
    CHECK(said.find("two looks") == said.rfind("two looks"));
    CHECK_THAT(render("--frames 1,5 -o #.png --denoise off --filter box"), !Contains("two looks"));
}

TEST_CASE_METHOD(Released, "its checkpoints resume with the box filter, and the frame is then finished") {
    CHECK_THAT(render("--frames 1-2 -o #.exr"), Contains("resuming after 32") && Contains("--filter box"));
    const int rays = json("s.json")["shadow_rays"]["traced"];
    render("--frames 2 -o box.exr --filter box");
    CHECK(rays < json("s.json")["shadow_rays"]["traced"].get<int>() / 2);
    CHECK(image("2.exr").mean() == Approx(image("box.exr").mean()).epsilon(0.03));
    CHECK_THAT(image("2.exr").spec.get_string_attribute("ImageDescription"), !Contains("blackman"));
    render("--frames 1-2 -o #.exr");
    CHECK(skipped() == 2);
}

TEST_CASE_METHOD(Released,
                 "its checkpoint of a crop keeps its layers, and grows the margin that denoising needs") {
    const std::string flags = " --frames 2 --aov albedo,depth,direct --crop 2,2,10,7 --exposure 0";
    CHECK_THAT(render("-o layers.exr -o layers.png" + flags), Contains("resuming after 32"));
    render("-o box.exr -o box.png --filter box" + flags);
    // Both depend on the camera rays alone, so any other filter would show.
    for (const char* channel : {"albedo.R", "depth.Z"}) {
        for (int x = 2; x < 10; ++x)
            CHECK(image("layers.exr").at(x, 3, channel) == Approx(image("box.exr").at(x, 3, channel)));
    }
    CHECK(image("layers.png").mean() == Approx(image("box.png").mean()).epsilon(0.03));
}

TEST_CASE_METHOD(Released, "its checkpoint is not used for another filter") {
    CHECK_THAT(render("--frames 2 -o 2.exr --filter gaussian"), Contains("afresh"));
}

TEST_CASE_METHOD(Released, "its visibility cache loads") {
    render("--cache cache -o new.exr");
    CHECK(json("s.json")["visibility"]["from_cache"] == true);
    CHECK(json("s.json")["visibility"]["lights_computed"] == 0);
}

TEST_CASE_METHOD(Released, "the second release's frames stay finished, and its checkpoint resumes") {
    CHECK_THAT(render("--frames 1 -o second/#.exr -o second/#.png"), !Contains("looks"));
    CHECK(skipped() == 1);
    CHECK_THAT(render("--frames 2 -o second/2.exr"), Contains("resuming after 32"));
    render("--frames 2 -o new.exr");
    CHECK(image("second/2.exr").mean() == Approx(image("new.exr").mean()).epsilon(0.02));
}

TEST_CASE_METHOD(Released, "the second release's light field and proof load") {
    const auto files = [&] {
        return std::distance(std::filesystem::directory_iterator{*this / "second/cache"}, {});
    };
    REQUIRE(files() == 2);
    const std::string flags = "--frames 1 --size 180x150 --spp 64 --crop 60,60,120,90 ";
    render(flags + "--cache second/cache -o old.exr");
    CHECK(json("s.json")["visibility"]["from_cache"] == true);
    CHECK(json("s.json")["guiding"]["bytes"] > 0);
    CHECK(files() == 2);
    render(flags + "-o new.exr");
    CHECK(image("old.exr").mean() == Approx(image("new.exr").mean()).epsilon(0.01));
}

}  // namespace
}  // namespace lamplight::test
