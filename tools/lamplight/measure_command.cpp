#include <memory>

#include "core/atomic_file.hpp"
#include "core/input_files.hpp"
#include "report/measurement_report.hpp"
#include "scene_options.hpp"

namespace lamplight::cli {
namespace {

struct MeasureArguments {
    SceneOptions scene;
    std::filesystem::path folder;
    MeasureOptions options;
};

void measure_and_report(const MeasureArguments& arguments, Console& console) {
    const Scene scene = arguments.scene.load(console);
    MeasureOptions options = arguments.options;
    options.camera = arguments.scene.camera_in(scene);
    options.size = arguments.scene.given<ivec2>("size");
    options.spp = arguments.scene.given<std::uint64_t>("spp");
    const std::filesystem::path json = arguments.folder / "report.json";
    const std::filesystem::path page = arguments.folder / "report.html";
    for (const std::filesystem::path& file : {json, page}) {
        InputFiles{scene.inputs}.refuse(file);
        prepare_output(file);
    }

    const Measurement measurement = measure(scene, options, console.control());
    write_atomically(json, measurement_json(measurement));
    write_atomically(page, measurement_page(measurement));
    console.clear_progress();
    print_result(measurement_table(measurement));
    console.log()(Severity::notice, fmt::format("wrote {} and {}", page.string(), json.string()));
    if (measurement.with_culling.wrongly_culled > 0) {
        throw std::runtime_error{
            "some culled rays were clear, which is a fault in Lamplight; render this scene with --culling "
            "off"};
    }
}

}  // namespace

Command measure_command() {
    const auto arguments = std::make_shared<MeasureArguments>();
    std::vector<Option> options = arguments->scene.options(Setting::Commands::render_and_measure);
    options.insert(
        options.begin(),
        {
            {"-o,--output", "DIR", "Folder for report.html and report.json",
             [arguments](auto& text) { arguments->folder = parse_path(text); }, Occurs::required},
            {"--sweep", "", "Also vary the octree's depth and the kept levels",
             [arguments](auto&) { arguments->options.sweep = true; }},
            {"--time-limit", "SECONDS", "Choose size and samples to render for about this long (default: 45)",
             [arguments](auto& text) { arguments->options.seconds = parse_number(text, 0.001, 1e6); }},
        });
    return {.name = "measure",
            .summary = "Measure what culling saves on a scene, and check that it changes nothing",
            .examples = {"lamplight measure town.glb -o report",
                         "lamplight measure town.glb --bounces 0 --sweep -o report"},
            .options = std::move(options),
            .run = [arguments](Console& console) {
                arguments->scene.run([&] { measure_and_report(*arguments, console); });
            }};
}

}  // namespace lamplight::cli
