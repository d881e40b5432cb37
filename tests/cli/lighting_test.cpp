#include <fmt/format.h>

#include "cli/workspace.hpp"
#include "core/math.hpp"
#include "testing.hpp"

namespace lamplight::test {
namespace {

struct Lighting : Workspace {
    /// The lux and the error at each of `points`.
    std::vector<glm::dvec2> lux(const std::string& scene, const std::string& points) const {
        write("s.yaml", scene);
        write("points.txt", points);
        succeed("lux s.yaml --points points.txt --spp 4096 -o out.csv");
        std::istringstream rows{read_file(*this / "out.csv")};
        std::vector<glm::dvec2> readings;
        std::string row;
        for (std::getline(rows, row); std::getline(rows, row);) {
            const std::size_t last = row.rfind(',');
            readings.emplace_back(std::stod(row.substr(row.rfind(',', last - 1) + 1)),
                                  std::stod(row.substr(last + 1)));
        }
        return readings;
    }
    double at_origin(const std::string& light) const {
        return lux("lights: [" + light + "]", "0 0 0 0 1 0").at(0).x;
    }

    StoredImage render(const std::string& scene, const std::string& flags) const {
        write("s.yaml", scene);
        succeed("render s.yaml --filter box -o a.exr " + flags);
        return image("a.exr");
    }
};

constexpr const char* ground = "{box: {min: [-50, 0, -50], max: [50, 0, 50]}}";

TEST_CASE_METHOD(Lighting, "lux matches the closed form of each kind of light") {
    write("cosine.ies", "TILT=NONE\n1 -1 1 3 1 1 2 0 0 0 1 1 9\n0 60 90\n0\n400 200 0\n");
    const auto near = [](double value) { return Approx(value).epsilon(0.005); };
    CHECK(at_origin("{type: point, position: [0, 2, 0], intensity: [0, 100, 0]}") == near(25 * 0.7152));
    CHECK(at_origin("{type: disk, position: [0, 1, 0], radius: 1, radiance: 10}") == near(5 * pi));
    CHECK(at_origin("{type: disk, position: [0, 1, 0], radius: 1, radiance: 10, visible: false}") ==
          near(5 * pi));
    CHECK(at_origin("{type: sphere, position: [0, 2, 0], radius: 1, radiance: 4, visible: false}") ==
          near(pi));
    CHECK(at_origin("{type: sun, direction: [1, -1, 0], irradiance: 100, angle: 40}") ==
          near(100 / std::numbers::sqrt2));
    for (const std::string kind :
         {"point", "rect, size: 0.02", "disk, radius: 0.01", "sphere, radius: 0.01"}) {
        CAPTURE(kind);
        // 45 degrees from the nadir, where the profile has 250 cd.
        CHECK(at_origin("{position: [1, 1, 0], profile: cosine.ies, type: " + kind + "}") ==
              near(125 / std::numbers::sqrt2));
    }
    CHECK(at_origin("{type: point, position: [0, 1, 0], profile: cosine.ies, intensity: 7}") == near(7));
}

TEST_CASE_METHOD(Lighting, "lux in a white room follows the light to its end, or says how much is missing") {
    const std::string room = R"(camera: {position: [0, 1, 0], look_at: [0, 0, 1]}
materials: {paint: {color: 0.95}}
objects: [{sphere: {center: [0, 0, 0], radius: 1}, material: paint}]
lights: [{type: point, position: [0, 0, 0], intensity: 10}])";
    CHECK(lux(room, "0 -0.99 0 0 1 0").at(0).x == Approx(10 / (1 - 0.95)).epsilon(0.025));
    // 0.95 to the power of 14 is 49%.
    const auto tells_half =
        Catch::Matchers::Matches(R"([^]*13 bounces the lux is about (4[7-9]|5[01])% too low[^]*)");
    CHECK_THAT(succeed("lux s.yaml --points points.txt --bounces 13 -o out.csv"), tells_half);
    write("s.yaml", "camera: {position: [0, 0.5, 0], look_at: [0, 0, 1]}" + room.substr(room.find('\n')));
    CHECK_THAT(succeed("render s.yaml --size 4x4 --spp 4 --aov illuminance --bounces 13 -o a.exr"),
               tells_half);
    CHECK_THAT(succeed("render s.yaml --size 4x4 --spp 256 --aov illuminance -o a.exr"),
               !Contains("too low"));
    CHECK(image("a.exr").mean("illuminance.Y") == Approx(10 / (1 - 0.95)).epsilon(0.05));
}

TEST_CASE_METHOD(Lighting, "sensors find the sky through a small opening") {
    std::string room = "background: 1000\nmaterials: {black: {color: 0}}\nobjects:\n";
    for (const char* box :
         {"[-9, 3, -9], max: [-0.2, 3, 9]", "[0.2, 3, -9], max: [9, 3, 9]", "[-1, 3, -9], max: [1, 3, -0.2]",
          "[-1, 3, 0.2], max: [1, 3, 9]", "[-3, -1, -9], max: [-3, 3, 9]", "[3, -1, -9], max: [3, 3, 9]",
          "[-9, -1, -3], max: [9, 3, -3]", "[-9, -1, 3], max: [9, 3, 3]", "[-9, -1, -9], max: [9, -1, 9]"})
        room += fmt::format("  - {{box: {{min: {}}}, material: black}}\n", box);
    const auto readings = lux(room, "0 0 0 0 1 0\n2 0 0 0 1 0");
    // Its area, times both cosines, over the squared distance.
    CHECK(readings.at(0).x == Approx(1000 * 0.16 / 9).epsilon(0.02));
    CHECK(readings.at(1).x == Approx(1000 * 0.16 * 9 / (13 * 13)).epsilon(0.02));
}

TEST_CASE_METHOD(Lighting, "a pane passes what Fresnel's equations say, at any angle and of any light") {
    const auto passed = [](double angle) {
        const double inner = std::asin(std::sin(angle) / 1.5);
        const auto slab = [](double amplitude) {
            return (1 - amplitude * amplitude) / (1 + amplitude * amplitude);
        };
        return (slab(std::sin(angle - inner) / std::sin(angle + inner)) +
                slab(std::tan(angle - inner) / std::tan(angle + inner))) /
               2;
    };
    const std::string pane =
        R"(materials: {glass: {color: 1, transmission: 1, roughness: 0, specular: 1, ior: 1.5}, black: {color: 0}}
objects: [{box: {min: [-900, 1, -900], max: [900, 1.01, 900]}, material: glass}, {box: {min: [-9000, -1, -9000], max: [9000, 0, 9000]}, material: black}]
)";
    for (const double angle : {0.1, 1.0, 1.4}) {
        const std::string sun = fmt::format("lights: [{{type: sun, irradiance: 1, direction: [{}, {}, 0]}}]",
                                            std::sin(angle), -std::cos(angle));
        CHECK(lux(pane + sun, "0 0 0 0 1 0").at(0).x ==
              Approx(std::cos(angle) * passed(angle)).epsilon(0.003));
    }
    double sky = 0;
    for (int i = 0; i < 1000; ++i) sky += passed(std::asin(std::sqrt((i + 0.5) / 1000))) * pi / 1000;
    CHECK(lux(pane + "background: 1", "0 0 0 0 1 0").at(0).x == Approx(sky).epsilon(0.01));
}

TEST_CASE_METHOD(Lighting, "a luminaire that is tilted does not turn") {
    write("road.ies", "TILT=NONE\n1 -1 1 2 3 1 2 0 0 0 1 1 9\n0 90\n0 90 180\n900 900 300 300 100 100\n");
    const std::string tilt = GENERATE("0.1, -1, 0", "-0.1, -1, 0", "0, -1, 0.1", "0.1, -1, -0.1");
    const auto readings =
        lux("lights: [{type: point, position: [0, 1, 0], profile: road.ies, direction: [" + tilt + "]}]",
            "1 0 0 0 1 0\n-1 0 0 0 1 0");
    CHECK(readings.at(0).x > 5 * readings.at(1).x);
}

TEST_CASE_METHOD(Lighting, "lux holds every bounce, and its error is honest") {
    // In a sphere that reflects half, the walls get as much again as the lamp gives them.
    std::string points;
    for (int i = 0; i < 40; ++i) points += "0 -0.5 0 0 -1 0\n";
    const auto readings =
        lux("materials: {half: {color: 0.5}}\nobjects: [{sphere: {radius: 1}, material: half}]\nlights: "
            "[{type: point, position: [0.3, 0.2, 0], intensity: 10}]",
            points);
    double mean = 0;
    double scatter = 0;
    double error = 0;
    for (const glm::dvec2& reading : readings) mean += reading.x / 40;
    for (const glm::dvec2& reading : readings) {
        scatter += std::pow(reading.x - mean, 2);
        error += reading.y * reading.y;
    }
    CHECK(std::sqrt(error / scatter) == Approx(1).margin(0.35));
    CHECK(lux("materials: {half: {color: 0.5}}\nobjects: [{sphere: {radius: 1}, material: half}]\nlights: "
              "[{type: point, position: [0, 0, 0], intensity: 10}]",
              "0 -0.5 0 0 -1 0")
              .at(0)
              .x == Approx(10).epsilon(0.01));
}

TEST_CASE_METHOD(Lighting, "grids are summed up and drawn, and their names stay text") {
    write("s.yaml", R"(lights: [{type: sun, irradiance: 500}]
objects: [{box: {min: [-1, 1, -1], max: [0.05, 2, 1]}}]
render: {bounces: 0}
sensors: [{name: '=1+"<b>",', min: [0, 0, 0], max: [0.3, 0, 0.1], spacing: 0.1, normal: [0, 1, 0]}])");
    CHECK_THAT(run("lux s.yaml --culling on -o a.csv --plot a.svg").out,
               Contains("8 points, mean 375 lux, minimum 0, maximum 500, uniformity 0.000"));
    CHECK_THAT(read_file(*this / "a.csv"),
               Contains("name,x,y,z,lux,error\n\"'=1+\"\"<b>\"\",\",0,0,0,0,0\n"));
    CHECK_THAT(read_file(*this / "a.svg"), Contains("&#60;b&#62;") && !Contains("<b>"));
    write("points.txt", "0 0 0 0 1 0\n1 2 3\n");
    CHECK_THAT(run("lux s.yaml --points points.txt -o b.csv").err,
               Contains("points.txt:2: expected six numbers"));
}

TEST_CASE_METHOD(Lighting, "the illuminance layer ignores the material, and false colour follows it") {
    const std::string scene =
        "camera: {position: [0, 5, 0], look_at: [0, 0, 0], height: 1}\nmaterials: {mirror: {metallic: 1, "
        "roughness: 0}}\n"
        "objects: [{box: {min: [-9, 0, -9], max: [9, 0, 9]}, material: mirror}]\nlights: [{type: sun, "
        "irradiance: 300}]\nbackground: 10";
    CHECK(render(scene, "--size 96x64 --spp 4 --aov illuminance --view false-color --max-lux 300 -o a.png")
              .mean("illuminance.Y") == Approx(300 + 10 * pi));
    const StoredImage picture = image("a.png");
    CHECK(picture.at(40, 10, "G") == Approx(250.0 / 255));
    CHECK(picture.at(24, 52, "G") == Approx(6.0 / 255));
}

TEST_CASE_METHOD(Lighting, "light groups add up to the image, and each is its lights alone") {
    const auto scene = [](int warm, int glow) {
        return fmt::format(
            "camera: {{position: [0, 2, 6], look_at: [0, 0.5, 0]}}\nbackground: {}\nmaterials: {{neon: "
            "{{emission: {}, group: signs}}}}\n"
            "objects: [{}, {{sphere: {{center: [1, 0.5, 0], radius: 0.5}}, material: neon}}]\n"
            "lights: [{{type: rect, position: [-1, 2, 0], radiance: {}, group: warm}}]",
            glow / 10.0, glow, ground, warm);
    };
    const std::string flags = GENERATE("", " --clamp 0.05", " --integrator irradiance");
    const StoredImage all = render(scene(20, 3), "--size 16x16 --spp 64 --aov groups" + flags);
    for (int i = 0; i < 256; ++i) {
        const auto at = [&](const char* channel) { return all.at(i % 16, i / 16, channel); };
        REQUIRE(at("warm.G") + at("signs.G") + at("other.G") == Approx(at("G")).epsilon(1e-4));
    }
    if (flags != " --clamp 0.05")
        CHECK(all.mean("warm.R") ==
              Approx(render(scene(20, 0), "--size 16x16 --spp 64").mean()).epsilon(0.02));
}

TEST_CASE_METHOD(Lighting, "a lens blurs an edge by its circle of confusion, and a shift moves it") {
    const auto row = [&](const std::string& lens) {
        return render("camera: {position: [0, 0, 0], look_at: [0, 0, -1], fov: 90, " + lens +
                          "}\nmaterials: {white: {color: 0, emission: 1}}\n"
                          "objects: [{box: {min: [0, -9, -2], max: [9, 9, -2]}, material: white}]",
                      "--size 64x64 --crop 0,32,64,33 --spp 1024");
    };
    // The circle has a radius of 8 pixels, and this one lies 4.5 from the edge.
    const double x = 4.5 / 8;
    CHECK(row("aperture: 1, focus_distance: 1").at(27, 32) ==
          Approx((std::acos(x) - x * std::sqrt(1 - x * x)) / pi).epsilon(0.02));
    CHECK(row("aperture: 1, focus_distance: 2").at(31, 32) == 0);
    CHECK(row("shift: [0.25, 0]").mean() == Approx(0.75));
}

TEST_CASE_METHOD(Lighting, "the shutter blurs objects, cameras and lights") {
    const std::string slide = "{keys: {0: [-4, 0, 0], 2: [4, 0, 0]}}";
    const std::string card =
        "materials: {white: {color: 0, emission: 1}}\nobjects: [{box: {min: [0, -9, -2], max: [99, 9, -2]}, "
        "material: white";
    const std::string view = "camera: {height: 8, shutter: 1, look_at: ";
    const std::array scenes{
        view + "[0, 0, -1], position: [0, 0, 0]}\n" + card + ", translate: " + slide + "}]",
        view + "{keys: {0: [-4, 0, -1], 2: [4, 0, -1]}}, position: " + slide + "}\n" + card + "}]"};
    for (const std::string& scene : scenes) {
        const StoredImage ramp = render(scene, "--size 8x8 --crop 0,4,8,5 --spp 16384");
        for (int x = 0; x < 8; ++x)
            CHECK(ramp.at(x, 4) == Approx(std::clamp((x - 1.5) / 4, 0.0, 1.0)).margin(0.01));
    }
    // The mean of 1 / (1 + x^2)^1.5 from -2 to 2.
    for (const std::string lamp : {"point, intensity: 1", "sphere, radius: 0.01, radiance: 3183.1",
                                   "rect, size: 0.01, radiance: 10000"}) {
        const double expected = lamp[0] == 'r' ? (std::atan(2) + 0.4) / 4 : 1 / std::sqrt(5);
        const std::string scene = fmt::format(
            "camera: {{position: [0, 0.5, 0], look_at: [0, 0, 0], height: 0.01, shutter: 1}}\nobjects: [{}]\n"
            "lights: [{{position: {{keys: {{0: [-4, 1, 0], 2: [4, 1, 0]}}}}, type: {}}}]",
            ground, lamp);
        CHECK(render(scene, "--size 2x2 --spp 1024").mean() == Approx(0.8 / pi * expected).epsilon(0.01));
    }
}

TEST_CASE_METHOD(Lighting, "nothing is culled wrongly while the shutter is open") {
    // At each whole frame the wall hides all the light, but between frames it does not.
    const std::string wall = "{box: {min: [-0.2, -1, -3], max: [0.2, 3, 3]}}";
    const std::string lamp = "{type: point, position: [-2, 2, 0], intensity: 9}";
    const std::string floor = "{box: {min: [0.5, 0, -1], max: [2.5, 0, 1]}}";
    const auto [objects, lights] = GENERATE_COPY(table<std::string, std::string>(
        {{floor + ", {box: {min: [1, 0.5, 12], max: [1.5, 1, 13]}, rotate: {keys: {0: [0, -270, 0], 2: [0, "
                  "450, 0]}}}",
          lamp},
         {floor,
          "{type: point, position: {keys: {0: [-2, 41, 0], 1: [-2, 1, 0], 2: [-2, 41, 0]}}, intensity: 99}"},
         {floor,
          "{type: rect, position: {keys: {0: [-2, 41, 0], 1: [-2, 1, 0]}}, direction: [1, 0, 0], radiance: "
          "99}"},
         {floor, "{type: sun, direction: {keys: {0: [-1, -1, 0], 1: [1, -0.2, 0]}}, irradiance: 1}"},
         {floor, "{type: sun, direction: [1, -1, 0], angle: 40, irradiance: 1}"}}));
    const std::string scene = fmt::format(
        "camera: {{position: [1, 60, 0], look_at: [1, 0, 0], height: 30, shutter: 1}}\nobjects: [{}, "
        "{}]\nlights: [{}]",
        wall, objects, lights);
    const std::string flags = "--size 96x96 --spp 32 --bounces 0 --light-sampler all --culling ";
    const StoredImage unculled = render(scene, flags + "off");
    CHECK(unculled.mean() > 0);
    CHECK(render(scene, flags + "on").same_pixels(unculled));
}

TEST_CASE_METHOD(Lighting, "the example room is measured") {
    link(LAMPLIGHT_SOURCE "/scenes", "scenes");
    CHECK_THAT(run("lux scenes/room.yaml -o a.csv").out, Contains("work plane: 99 points, mean"));
}

TEST_CASE_METHOD(Lighting, "a lamp that shares a room of one box with a sensor is not buried") {
    const std::string room =
        "objects: [{name: room, box: {min: [0, 0, 0], max: [6, 3, 6]}}]\n"
        "lights: [{type: point, position: [3, 2, 3], intensity: 100}]\n";
    write("s.yaml", room + "sensors: [{position: [1, 0, 1]}]");
    CHECK(succeed("lux s.yaml -q --bounces 0 -o a.csv").empty());
    CHECK_THAT(succeed("info s.yaml"), !Contains("buried"));
    write("s.yaml", room + "sensors: [{position: [1, 4, 1]}]");
    CHECK_THAT(succeed("lux s.yaml --bounces 0 -o a.csv"), Contains("a light is buried"));
}

TEST_CASE_METHOD(Lighting, "a sensor inside furniture is warned of, unless a lamp is there too") {
    const std::string scene =
        R"(sensors: [{name: desks, min: [0.4, 0.8, 0.4], max: [4.4, 0.8, 4.4], spacing: 2}]
objects:
  - {name: room, box: {min: [0, 0, 0], max: [6, 3, 6]}}
  - {name: wardrobe, box: {min: [0, 0, 0], max: [0.7, 2, 1]}}
  - {name: table, box: {min: [2, 0.9, 2], max: [3, 1, 3]}}
lights:
  - {type: point, position: [3, 2.5, 3], intensity: 100}
)";
    write("s.yaml", scene);
    CHECK_THAT(succeed("lux s.yaml --bounces 0 -o a.csv"),
               Contains("1 of 9 sensor points") && Contains(R"("desks" at [0.4, 0.8, 0.4] in "wardrobe")"));
    write("s.yaml", scene + "  - {type: point, position: [0.3, 1.8, 0.5], intensity: 1}");
    CHECK(succeed("lux s.yaml -q --bounces 0 -o a.csv").empty());
}

}  // namespace
}  // namespace lamplight::test
