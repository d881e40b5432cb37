#include <sys/stat.h>

#include "cli/workspace.hpp"
#include "testing.hpp"

namespace lamplight::test {
namespace {

struct Batch : Workspace {
    Batch() {
        write("rooms.yaml", two_rooms);
        link(LAMPLIGHT_SOURCE "/scenes", "scenes");
    }

    /// Returns the frames rendered and skipped.
    std::pair<int, int> count_frames(const std::string& command) const {
        succeed(command + " --stats s.json");
        const auto stats = json("s.json");
        return {stats["frames_rendered"], stats["frames_skipped"]};
    }
};

TEST_CASE_METHOD(Batch, "frames are identical whole, in shards, and killed and resumed") {
    const std::string scene = GENERATE("rooms.yaml --frames 1-3", "scenes/door.yaml --frames 1,12,24");
    const std::string integrator = GENERATE("path", "irradiance --quality draft");
    CAPTURE(scene, integrator);
    const auto command = [&](const std::string& folder) {
        return "render " + scene +
               " --size 32x18 --spp 48 --bounces 1 --culling on --exposure auto --integrator " + integrator +
               " -o " + folder + "/#.exr -o " + folder + "/#.png";
    };
    succeed(command("whole"));
    CHECK(count_frames(command("shards") + " --shard 2/2 --cache cache --threads 1").first == 1);
    CHECK(count_frames(command("shards") + " --shard 1/2 --cache cache") == std::pair{2, 0});

    const std::string middle = scene.starts_with("rooms") ? "2" : "12";
    const std::string checkpoint = "killed/" + middle + ".exr.checkpoint";
    // Nobody reads this pipe, so however slow the signal is, the middle frame cannot be finished.
    const auto pipe = *this / "killed" / (middle + ".exr");
    std::filesystem::create_directory(pipe.parent_path());
    REQUIRE(::mkfifo(pipe.c_str(), 0600) == 0);
    REQUIRE(run_and_signal(command("killed") + " --checkpoint-interval 0", checkpoint, SIGKILL).status ==
            -SIGKILL);
    std::filesystem::remove(pipe);
    CHECK_THAT(succeed(command("killed")), Contains("skipping 1 of 3") && Contains("resuming after"));
    CHECK_FALSE(has(checkpoint));

    CHECK_FALSE(same_pixels("whole/1.exr", "whole/" + middle + ".exr"));
    for (const auto& entry : std::filesystem::directory_iterator{*this / "whole"}) {
        const std::string name = entry.path().filename();
        CHECK(same_pixels("whole/" + name, "shards/" + name));
        CHECK(same_pixels("whole/" + name, "killed/" + name));
    }
}

TEST_CASE_METHOD(Batch, "Ctrl-C and SIGTERM end the program, and keep the samples so far") {
    const int signal = GENERATE(SIGINT, SIGTERM);
    const Outcome outcome = run_and_signal(
        "render rooms.yaml --spp 16000000 --checkpoint-interval 0 -o a.exr", "a.exr.checkpoint", signal);
    CHECK(outcome.status == -signal);
    CHECK_THAT(outcome.err, Contains("interrupted"));
    CHECK(has("a.exr.checkpoint"));
    CHECK_FALSE(has("a.exr"));
}

TEST_CASE_METHOD(Batch, "finished frames are skipped; others are rendered again, with the reason") {
    const std::string command = "render rooms.yaml --frames 1-3 -o #.exr -o #.jpg";
    CHECK(count_frames(command) == std::pair{3, 0});
    CHECK(count_frames(command + " --threads 1") == std::pair{0, 3});
    CHECK(count_frames(command + " --overwrite") == std::pair{3, 0});

    std::filesystem::remove(*this / "1.jpg");
    std::filesystem::resize_file(*this / "2.exr", 1500);
    CHECK(count_frames(command) == std::pair{2, 1});
    CHECK_THAT(read_file(*this / "stderr"), Contains("2.exr: rendering it again: it is cut off"));

    CHECK_THAT(succeed(command + " --spp 5"), Contains("spp was 4 and is now 5"));
    write("rooms.yaml", std::string{two_rooms} + "background: 1\n");
    CHECK_THAT(succeed(command + " --spp 5"), Contains("the scene or a file that it uses has changed"));

    for (int i = 0; i < 2; ++i) CHECK(count_frames("render rooms.yaml -o still.png") == std::pair{1, 0});
}

TEST_CASE_METHOD(Batch, "a frame that is damaged inside, or resized, is rendered again") {
    const std::string extension = GENERATE(".exr", ".png", ".jpg");
    const std::string command = "render rooms.yaml --frames 1-3 --size 96x64 --denoise off -o #" + extension;
    succeed(command);
    StoredImage sound = image("2" + extension);
    SECTION("damaged") {
        std::string bytes = read_file(*this / ("2" + extension));
        bytes.replace(3 * bytes.size() / 4, 16, 16, '\0');
        write("2" + extension, bytes);
    }
    SECTION("resized, with its description kept") {
        OIIO::ImageSpec half = sound.spec;
        half.height = half.full_height = 32;
        const auto output = OIIO::ImageOutput::create(extension.substr(1));
        REQUIRE((output->open((*this / ("2" + extension)).string(), half) &&
                 output->write_image(OIIO::TypeDesc::FLOAT, sound.values.data()) && output->close()));
    }
    CHECK(count_frames(command) == std::pair{1, 2});
    CHECK(image("2" + extension).same_pixels(sound));
}

TEST_CASE_METHOD(Batch, "a texture that moves to another material makes frames stale") {
    write("a.obj",
          "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nusemtl left\nf 1/1 2/1 3/1\nusemtl right\nf 3/1 "
          "2/1 1/1\n");
    write("a.mtl", "newmtl left\nmap_Kd left.png\nnewmtl right\nmap_Kd right.png\n");
    succeed("render rooms.yaml --denoise off -o left.png");
    const std::string command = "render a.obj --size 8x8 --frames 1-2 -o #.exr";
    succeed(command);
    CHECK(count_frames(command) == std::pair{0, 2});
    std::filesystem::rename(*this / "left.png", *this / "right.png");
    CHECK(count_frames(command) == std::pair{2, 0});
}

TEST_CASE_METHOD(Batch, "standard output is written where it stands, and not replaced") {
    write("stdout", "");
    std::filesystem::create_hard_link(*this / "stdout", *this / "log");
    succeed("render rooms.yaml -o a.exr --stats " +
            std::string{GENERATE("/dev/stdout", "/dev/fd/1", "/proc/self/fd/1")});
    CHECK(json("log")["spp"] == 4);
}

TEST_CASE_METHOD(Batch, "a stop that takes too long still ends by the signal that was sent") {
    REQUIRE(::mkfifo((*this / "stalled.json").c_str(), 0600) == 0);
    CHECK(run_and_signal("render rooms.yaml -o a.exr --stats stalled.json", "a.exr", SIGTERM).status ==
          -SIGTERM);
}

TEST_CASE_METHOD(Batch,
                 "a signal ends the program though its work never returns, and what was saved stays whole") {
    const int signal = GENERATE(SIGTERM, SIGINT);
    const std::string command = "render rooms.yaml --spp 32 --checkpoint-interval 0 -o #.png --frames ";
    environment = {"LAMPLIGHT_OIDN=" LAMPLIGHT_FAILING_DENOISER, "DENOISER_HANGS=hung"};
    succeed("render rooms.yaml --frames 1 -o #.exr");
    const Outcome outcome = run_and_signal(command + "2", "hung", signal, signal == SIGINT);
    CHECK(outcome.status == -signal);
    CHECK_THAT(outcome.err, Contains("ended before the work had stopped"));
    for (const auto& entry : std::filesystem::directory_iterator{path()})
        CHECK(entry.path().extension() != ".part");

    environment.pop_back();
    CHECK_THAT(succeed("render rooms.yaml --frames 1 -o #.exr"), Contains("skipping 1"));
    CHECK_THAT(run(command + "2").err, Contains("resuming after 16"));
}

TEST_CASE_METHOD(Batch, "a run that passes its time limit fails its test") {
    time_limit = std::chrono::seconds{1};
    REQUIRE(::mkfifo((*this / "unread.exr").c_str(), 0600) == 0);
    CHECK_THROWS_WITH(run("render rooms.yaml -o unread.exr"), Contains("did not end"));
}

TEST_CASE_METHOD(Batch, "a key past the limits is refused, wherever it lies") {
    write("far.yaml",
          "version: 1\nobjects:\n  - {name: crate, box: {min: [0, 0, 0], max: [1e9, 1, 1]}, scale: {keys: "
          "{1: 1, 2: 1e12, 3: 1}}}\n");
    const Outcome outcome = run("info far.yaml");
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, Contains("crate"));
}

TEST_CASE_METHOD(Batch, "a batch runs one visibility pass, and a warm cache none") {
    const auto passes = [&](const std::string& flags) {
        succeed("render rooms.yaml --frames 1-3 --overwrite --culling on --cache cache --stats s.json " +
                flags);
        return json("s.json")["visibility"]["lights_computed"];
    };
    CHECK(passes("-o none/#.exr --cache-only") == 2);
    CHECK_FALSE(has("none/1.exr"));
    CHECK(json("s.json")["seconds"]["prepare"] > 0);
    CHECK(passes("-o warm/#.exr") == 0);

    for (const auto& entry : std::filesystem::directory_iterator{*this / "cache"}) {
        std::filesystem::resize_file(entry, entry.file_size() - 1);
    }
    CHECK(passes("-o cold/#.exr") == 2);
    CHECK_THAT(read_file(*this / "stderr"), Contains("is cut off; rebuilding"));
    CHECK(same_pixels("warm/3.exr", "cold/3.exr"));
}

TEST_CASE_METHOD(Batch, "culling changes no pixel while a door slides and a lamp moves") {
    const std::string command =
        "render scenes/door.yaml --frames 1,8,16,24 --size 48x27 --spp 2 --light-sampler all";
    succeed(command + " --culling off -o off/#.exr");
    succeed(command + " --culling on -o on/#.exr --stats s.json");
    CHECK(json("s.json")["shadow_rays"]["culled"] > 0);
    for (const std::string name : {"1.exr", "8.exr", "16.exr", "24.exr"})
        CHECK(same_pixels("on/" + name, "off/" + name));
}

}  // namespace
}  // namespace lamplight::test
