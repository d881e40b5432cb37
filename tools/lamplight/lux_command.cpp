#include <algorithm>
#include <fstream>
#include <iostream>
#include <memory>
#include <sstream>

#include "batch/disk_cache.hpp"
#include "command.hpp"
#include "core/atomic_file.hpp"
#include "core/input_files.hpp"
#include "core/limits.hpp"
#include "engine/renderer.hpp"
#include "import/sensor_points.hpp"
#include "report/lux_report.hpp"
#include "scene/frames.hpp"
#include "scene/pose.hpp"
#include "scene_options.hpp"
#include "values.hpp"

namespace lamplight::cli {
namespace {

constexpr int default_samples = 1024;

struct LuxArguments {
    SceneOptions scene;
    std::filesystem::path output;
    std::optional<std::filesystem::path> plot;
    std::optional<std::filesystem::path> points;
    std::optional<std::filesystem::path> cache;
    std::optional<int> frame;
};

std::vector<Sensor> read_points(const std::filesystem::path& file, const Log& log) {
    std::ifstream stream;
    if (file != "-") stream.open(file, std::ios::binary);
    if (!stream) throw InputError{file.string() + ": cannot read it; check the path"};
    std::ostringstream text;
    text << (file == "-" ? std::cin : stream).rdbuf();
    const std::string place = file == "-" ? "standard input" : file.string();
    std::vector<Sensor> sensors = read_sensor_points(std::move(text).str(), place, log);
    if (sensors.empty())
        throw InputError{place + ": there are no points; write a line of x y z nx ny nz for each"};
    return sensors;
}

RenderSettings settings_for_sensors(const Scene& scene, const SceneOptions& options) {
    RenderSettings settings = scene.settings;
    // The scene file's samples are meant for its pixels.
    if (!options.given<std::uint64_t>("spp")) settings.spp = default_samples;
    if (!settings.stated.contains("bounces")) settings.bounces = limits::bounces;
    settings.integrator = Integrator::path;
    settings.clamp.reset();
    return settings;
}

void measure_lux(const LuxArguments& arguments, Console& console) {
    Scene scene = arguments.scene.load(console, {.adds_sky = false});
    if (arguments.points) {
        scene.sensors = read_points(*arguments.points, console.log());
        scene.inputs.insert(*arguments.points);
    }
    if (scene.sensors.empty())
        throw InputError{scene.file.string() +
                         R"(: it has no sensors; add "sensors:" to it, or give --points)"};
    if (arguments.plot && std::ranges::max(scene.sensors, {}, &Sensor::size).size() == 1)
        throw InputError{R"(--plot: there is no grid to draw; give a sensor "min", "max" and "spacing")"};
    for (const std::filesystem::path& file : {arguments.output, arguments.plot.value_or(arguments.output)}) {
        InputFiles{scene.inputs}.refuse(file);
        prepare_output(file);
    }

    std::optional<DiskCache> cache;
    if (arguments.cache) cache.emplace(*arguments.cache, console.log());
    Renderer renderer{scene,
                      settings_for_sensors(scene, arguments.scene),
                      {.camera = arguments.scene.camera_in(scene),
                       .cache = cache ? &*cache : nullptr,
                       .control = console.control(),
                       .sensors = scene.sensors}};
    renderer.check_lights(console.log());
    const PosedFrame& frame = renderer.begin_frame(arguments.frame.value_or(own_frames(scene).front().first));
    const LuxReport report{scene.sensors, read_sensors(frame, scene.sensors)};
    warn_of_missing_lux(frame, scene.sensors, console.log());

    write_atomically(arguments.output, report.csv());
    if (arguments.plot) write_atomically(*arguments.plot, report.svg());
    console.clear_progress();
    print_result(report.summary());
}

}  // namespace

Command lux_command() {
    const auto arguments = std::make_shared<LuxArguments>();
    std::vector<Option> options = arguments->scene.options(Setting::Commands::render);
    std::erase_if(options, [](const Option& option) {
        constexpr std::array kept{"SCENE",     "--clip",    "--variant", "--spp",
                                  "--bounces", "--seed",    "--glass",   "--light-sampler",
                                  "--culling", "--guiding", "--threads", "-q,--quiet"};
        return std::ranges::count(kept, option.names) == 0;
    });
    std::ranges::find(options, "--spp", &Option::names)->help =
        "Samples a point, in steps of 256 (default: 1024)";
    options.insert(
        options.begin(),
        {
            {"-o,--output", "FILE.csv", "The columns name,x,y,z,lux,error",
             [arguments](auto& text) { arguments->output = parse_path(text); }, Occurs::required},
            {"--plot", "FILE.svg", "Draw the grids",
             [arguments](auto& text) { arguments->plot = parse_path(text); }},
            {"--points", "FILE",
             "Lines or CSV of x y z nx ny nz, in place of the scene's sensors; - is standard input",
             [arguments](auto& text) { arguments->points = parse_path(text); }},
            {"--frame", "N", "The frame to measure (default: the first)",
             [arguments](auto& text) { arguments->frame = parse_number(text, 0, max_frame); }},
            {"--cache", "DIR", "Keep and reuse the pre-passes there",
             [arguments](auto& text) { arguments->cache = parse_path(text); }},
        });
    return {.name = "lux",
            .summary = "Measure illuminance at a scene's sensors",
            .examples = {"lamplight lux room.yaml -o room.csv --plot room.svg",
                         "echo 0 0.8 0 0 1 0 | lamplight lux room.yaml --points - -o /dev/stdout"},
            .options = std::move(options),
            .run = [arguments](Console& console) {
                arguments->scene.run([&] { measure_lux(*arguments, console); });
            }};
}

}  // namespace lamplight::cli
