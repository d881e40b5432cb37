#include <sys/stat.h>

#include "cli/workspace.hpp"
#include "scene/setting_table.hpp"
#include "testing.hpp"

namespace lamplight::test {
namespace {

struct Picture : Workspace {
    Picture() { write("rooms.yaml", two_rooms); }

    /// Every pixel of `part` is the same in `whole`.
    bool is_part_of(const std::string& part, const std::string& whole) const {
        const StoredImage a = image(part);
        const StoredImage b = image(whole);
        for (int y = a.spec.y; y < a.spec.y + a.spec.height; ++y) {
            for (int x = a.spec.x; x < a.spec.x + a.spec.width; ++x) {
                if (a.at(x, y) != b.at(x, y)) return false;
            }
        }
        return true;
    }
};

constexpr const char* card = R"(camera: {position: [0, 0, 5], look_at: [0, 0, 0], height: 2}
image: {size: [32, 32]}
background: 1
materials: {orange: {color: [0.4, 0.2, 0.1]}}
objects: [{box: {min: [-0.5, -0.5, 0], max: [0.5, 0.5, 0.01]}, material: orange, rotate: [0, 0, 20]}]
)";

constexpr const char* config = R"(ocio_profile_version: 2
roles: {default: linear, scene_linear: linear}
displays:
  Monitor:
    - !<View> {name: Raw, colorspace: linear}
    - !<View> {name: Half; dim, colorspace: half}
colorspaces:
  - !<ColorSpace> {name: linear}
  - !<ColorSpace>
    name: half
    from_scene_reference: !<MatrixTransform> {matrix: [0.5, 0, 0, 0, 0, 0.5, 0, 0, 0, 0, 0.5, 0, 0, 0, 0, 1]}
)";

TEST_CASE_METHOD(Picture, "PNG is denoised by default, and EXR only when asked") {
    succeed("render rooms.yaml -o auto.png -o auto.exr --stats s.json");
    CHECK(json("s.json")["seconds"]["denoise"] > 0);
    succeed("render rooms.yaml -o off.png -o off.exr --denoise off");
    succeed("render rooms.yaml -o on.png -o on.exr --denoise on --aov noisy");
    succeed("render rooms.yaml -o layer.exr --aov denoised");
    CHECK(same_pixels("auto.exr", "off.exr"));
    CHECK(same_pixels("auto.png", "on.png"));
    CHECK_FALSE(same_pixels("auto.png", "off.png"));
    CHECK(image("on.exr").at(8, 10, "noisy.R") == image("off.exr").at(8, 10));
    CHECK(image("on.exr").at(8, 10) == image("layer.exr").at(8, 10, "denoised.R"));
    CHECK(image("on.exr").at(8, 10) != image("off.exr").at(8, 10));
}

TEST_CASE_METHOD(Picture, "denoised and adaptive pixels are the same for any thread count and crop") {
    const std::string flags =
        GENERATE("--spp 2 --denoise on", "--spp 64 --noise 0.03",
                 "--spp 48 --noise 0.03 --denoise on --integrator irradiance --quality draft");
    CAPTURE(flags);
    const std::string command = "render rooms.yaml --size 600x24 " + flags;
    succeed(command + " -o one.exr --threads 1");
    succeed(command + " -o three.exr --threads 3");
    succeed(command + " -o crop.exr --crop 283,5,305,19");
    CHECK(same_pixels("one.exr", "three.exr"));
    CHECK(image("crop.exr").brightest() > 0);
    CHECK(is_part_of("crop.exr", "one.exr"));
}

TEST_CASE_METHOD(Picture, "without the denoiser, auto says so in a line, and on is refused") {
    succeed("render rooms.yaml --frames 1 -o clean.#.png");
    environment = {"LAMPLIGHT_OIDN=missing.so"};
    const std::string said = succeed("render rooms.yaml -o raw.png --quiet");
    CHECK_THAT(said, Contains("not denoised") && Contains("LAMPLIGHT_OIDN"));
    CHECK(std::ranges::count(said, '\n') == 1);
    CHECK(succeed("render rooms.yaml -o off.png --denoise off --quiet").empty());
    CHECK(same_pixels("raw.png", "off.png"));
    CHECK_THAT(succeed("render rooms.yaml --frames 1 -o clean.#.png"), Contains("skipping 1"));
    for (const std::string flags : {"--denoise on", "--aov denoised"})
        CHECK(run("render rooms.yaml --spp 16000000 -o a.exr " + flags).status == 2);
}

TEST_CASE_METHOD(Picture, "if denoising fails, the raw image and the samples are kept") {
    const std::string command = "render rooms.yaml --frames 1 -o #.png -o #.exr --stats s.json";
    environment = {"LAMPLIGHT_OIDN=" LAMPLIGHT_FAILING_DENOISER};
    const Outcome outcome = run(command);
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, Contains("denoising failed (out of memory)"));
    environment.clear();
    succeed("render rooms.yaml -o off.png -o off.exr --denoise off");
    CHECK(same_pixels("1.png", "off.png"));
    CHECK(same_pixels("1.exr", "off.exr"));

    CHECK_THAT(succeed(command), Contains("denoise was off and is now on") && Contains("resuming after 4"));
    CHECK(json("s.json")["shadow_rays"]["traced"] == 0);
    CHECK_FALSE(same_pixels("1.png", "off.png"));
}

TEST_CASE_METHOD(Picture, "adaptive sampling shows its counts, and resumes to the same pixels") {
    const std::string command =
        "render rooms.yaml --size 96x54 --spp 256 --noise 0.08 --aov samples --stats s.json";
    succeed(command + " -o whole.exr");
    const StoredImage whole = image("whole.exr");
    CHECK(whole.mean("samples.Y") < 200);
    CHECK(json("s.json")["mean_spp"] == Approx(whole.mean("samples.Y")));
    CHECK(json("s.json")["mean_spp"] < json("s.json")["spp"]);

    REQUIRE(::mkfifo((*this / "a.exr").c_str(), 0600) == 0);
    run_and_signal(command + " -o a.exr --checkpoint-interval 0", "a.exr.checkpoint", SIGKILL);
    std::filesystem::remove(*this / "a.exr");
    CHECK_THAT(succeed(command + " -o a.exr"), Contains("resuming"));
    CHECK(same_pixels("a.exr", "whole.exr"));

    succeed("render rooms.yaml --spp 16000000 --noise 0.001 --time-limit 0.05 -o b.exr --stats s.json");
    CHECK(json("s.json")["spp"] < 16'000'000);
}

TEST_CASE_METHOD(Picture,
                 "alpha is premultiplied in EXR and straight in PNG, and the background still lights") {
    write("card.yaml", card);
    succeed("render card.yaml --transparent -o a.exr -o a.png");
    const StoredImage exr = image("a.exr");
    const StoredImage png = image("a.png");
    CHECK(exr.mean("A") == Approx(0.25).epsilon(0.02));
    CHECK((exr.at(0, 0) == 0 && exr.at(0, 0, "A") == 0));
    int edges = 0;
    for (int x = 0; x < 32; ++x) {
        const float alpha = exr.at(x, 13, "A");
        CHECK(png.at(x, 13, "A") == Approx(alpha).margin(0.01));
        if (alpha < 0.1) continue;
        edges += static_cast<int>(alpha < 0.9);
        CHECK(exr.at(x, 13) / alpha == Approx(0.4).epsilon(0.04));
        CHECK(png.at(x, 13) == Approx(png.at(16, 16)).margin(0.04));
    }
    CHECK(edges > 0);

    write("clear.yaml", std::string{card} + "render: {transparent: true}");
    succeed("render clear.yaml --no-transparent -o b.exr");
    CHECK(image("b.exr").spec.nchannels == 3);
}

TEST_CASE_METHOD(Picture, "a preview comes before the frame is done, and changes no pixel") {
    run_and_signal("render rooms.yaml --spp 16000000 -o never.exr --preview early.png", "early.png", SIGKILL);
    CHECK(image("early.png").brightest() > 0.2);
    CHECK(image("early.png").spec.width == 32);
    succeed("render rooms.yaml --culling on --frames 2-3 -o a#.png --preview last.png");
    succeed("render rooms.yaml --culling on --frames 3 -o b.png");
    CHECK(same_pixels("a3.png", "b.png"));
    CHECK(same_pixels("last.png", "b.png"));
}

TEST_CASE_METHOD(Picture, "a user's own config, display and view are used, and known by their content") {
    write("grey.yaml",
          "background: 0.8\nimage: {size: [2, 2]}\nrender: {denoise: off, ocio: my.ocio, view: Half; dim}");
    write("my.ocio", config);
    const std::string command = "render grey.yaml --frames 1 -o #.png";
    succeed(command);
    CHECK(image("1.png").at(0, 0) == Approx(0.4).margin(0.003));
    write("moved.ocio", config);
    CHECK_THAT(succeed(command + " --ocio moved.ocio"), Contains("skipping 1"));
    write("moved.ocio", std::string{config}.replace(std::string_view{config}.find("0.5"), 3, "0.9"));
    CHECK_THAT(succeed(command + " --ocio moved.ocio"), Contains("config has changed"));

    CHECK_THAT(run(command + " --view Film").err,
               Contains(R"(no view "Film"; choose from "Raw", "Half; dim")"));
    CHECK_THAT(run(command + " --display TV").err, Contains("no display \"TV\""));
    CHECK(run(command + " --ocio rooms.yaml").status == 2);
    CHECK_THAT(run("render rooms.yaml --view Film").err, Contains("soft, filmic, neutral, clip"));
}

TEST_CASE_METHOD(Picture, "no setting changes a file's pixels without changing its recipe") {
    // A valid value that is not the scene's. A new setting needs one here, unless it is a word or a flag.
    const std::map<std::string, std::string> others{{"size", "[8, 6]"},
                                                    {"spp", "33"},
                                                    {"noise", "10"},
                                                    {"bounces", "0"},
                                                    {"seed", "1"},
                                                    {"clamp", "0.001"},
                                                    {"octree-depth", "2"},
                                                    {"keep-levels", "1"},
                                                    {"irradiance.error", "0.9"},
                                                    {"irradiance.rays", "16"},
                                                    {"irradiance.min-spacing", "1"},
                                                    {"irradiance.max-spacing", "4"},
                                                    {"irradiance.max-records", "1"},
                                                    {"aov", "depth"},
                                                    {"exposure", "1"},
                                                    {"view", "filmic"},
                                                    {"max-lux", "10"},
                                                    {"ocio", "my.ocio"},
                                                    {"display", "Monitor"}};
    write("my.ocio", config);
    const std::string scene = two_rooms;
    const std::string things =
        "camera: {position: [0, 6, 7], look_at: [0, 0, 0], fov: 60}\n" + scene.substr(scene.find("objects:"));
    const std::string integrator = GENERATE("path", "irradiance");
    const auto render = [&](const std::string& name, const std::string& key, const std::string& value) {
        nlohmann::json sections{{"image", {{"size", {6, 4}}}},
                                {"render",
                                 {{"spp", 48},
                                  {"bounces", 1},
                                  {"integrator", integrator},
                                  {"quality", "draft"},
                                  {"denoise", "off"}}}};
        std::string pointer = '/' + key;
        std::ranges::replace(pointer, '.', '/');
        if (key == "render.display") sections["render"]["ocio"] = "my.ocio";
        if (!key.empty())
            sections[nlohmann::json::json_pointer{pointer}] =
                value[0] == '[' ? nlohmann::json::parse(value) : nlohmann::json(value);
        write("s.yaml",
              things + "image: " + sections["image"].dump() + "\nrender: " + sections["render"].dump());
        succeed("render s.yaml -o " + name + ".exr -o " + name + ".png");
    };
    // The scene's digest changes with its text, which would hide a missing setting.
    const auto recipe = [&](const std::string& file) {
        std::string text = image(file).spec.get_string_attribute("ImageDescription");
        return text.erase(text.find("scene="), 38);
    };
    render("base", "", "");
    int changes = 0;
    for (const Setting& setting : setting_table()) {
        std::vector<std::string> values{setting.form.words.begin(), setting.form.words.end()};
        if (setting.form.kind != SettingForm::Kind::word)
            values = {setting.form.kind == SettingForm::Kind::flag ? "true" : others.at(setting.name())};
        for (const std::string& value : values) {
            render("other", std::string{setting.key}, value);
            for (const std::string extension : {".exr", ".png"}) {
                CAPTURE(setting.key, value, extension);
                if (same_pixels("base" + extension, "other" + extension)) continue;
                ++changes;
                CHECK(recipe("base" + extension) != recipe("other" + extension));
            }
        }
    }
    CHECK(changes > 20);
}

TEST_CASE_METHOD(Picture, "hiding an even sky does not prolong adaptive sampling") {
    write("card.yaml", card);
    const auto mean_samples = [&](const std::string& flags) {
        succeed("render card.yaml --size 128x32 --spp 1024 --noise 0.05 -o a.exr --stats s.json " + flags);
        return json("s.json")["mean_spp"].get<double>();
    };
    CHECK(mean_samples("--transparent") <= 2 * mean_samples(""));
}

TEST_CASE_METHOD(Picture, "a PNG file claims only the display that it was made for") {
    using namespace std::string_literals;
    const auto [display, tag] = GENERATE(table<std::string, std::string>({{"sRGB", "sRGB"},
                                                                          {"Rec.1886", "cICP\1\1\0\1"s},
                                                                          {"Display P3", "cICP\14\15\0\1"s},
                                                                          {"Rec.2100-PQ", "cICP\11\20\0\1"s},
                                                                          {"Projector", ""}}));
    std::string text = config;
    write("my.ocio", text.replace(text.find("Monitor"), 7, display));
    const std::string command = "render rooms.yaml --denoise off --ocio my.ocio --frames 1 -o #.png";
    succeed(command);
    const std::string file = read_file(*this / "1.png");
    const std::string head = file.substr(0, file.find("IDAT"));
    CAPTURE(display);
    CHECK(head.find(tag) != std::string::npos);
    for (const char* chunk : {"sRGB", "cICP"})
        CHECK((head.find(chunk) != std::string::npos) == tag.starts_with(chunk));
    CHECK_THAT(succeed(command), Contains("skipping 1"));
}

TEST_CASE_METHOD(Picture, "a built-in config of OpenColorIO is used, or said to need a later one") {
    write("a.yaml", std::string{card} + R"(render: {ocio: "ocio://default"})");
    const Outcome outcome = run(std::string{"render --denoise off --spp 1 -o a.png "} +
                                GENERATE("a.yaml", "rooms.yaml --ocio ocio://default"));
    if (outcome.status != 0)
        CHECK_THAT(outcome.err, Contains("came with OpenColorIO 2.2, and this build has 2.1"));
    CHECK(has("a.png") == (outcome.status == 0));
}

}  // namespace
}  // namespace lamplight::test
