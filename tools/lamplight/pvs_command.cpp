#include <algorithm>
#include <memory>

#include "batch/frame_list.hpp"
#include "core/atomic_file.hpp"
#include "core/input_files.hpp"
#include "core/limits.hpp"
#include "import/paths.hpp"
#include "pvs/map_sets.hpp"
#include "pvs/scene_sets.hpp"
#include "report/text.hpp"
#include "scene/frames.hpp"
#include "scene_options.hpp"

namespace lamplight::cli {
namespace {

constexpr double max_metres = 100'000;
/// In the order of `pvs::Method`.
constexpr std::array<std::string_view, 2> method_names{"fusion", "exact"};

struct PvsArguments {
    SceneOptions scene;
    pvs::MapJob map;
    std::vector<pvs::Viewcell> viewcells;
    std::vector<FrameRange> frames;
    std::filesystem::path output;
    std::optional<std::filesystem::path> plot;
    std::size_t plot_cell = 0;
    /// One of the options given that suit only a map, and one that suits only a scene.
    std::string map_option;
    std::string scene_option;
};

/// Either pair of opposite corners will do.
void add_cell(std::string_view text, PvsArguments& arguments) {
    const bool in_space = split(text, ',').size() > 4;
    const std::vector<double> v = parse_numbers(text, in_space ? "X0,Y0,Z0,X1,Y1,Z1" : "X0,Y0,X1,Y1", ',',
                                                -limits::magnitude, limits::magnitude);
    if (in_space) {
        arguments.viewcells.push_back({{v[0], v[1], v[2]}, {v[0], v[1], v[2]}});
        arguments.viewcells.back().extend({v[3], v[4], v[5]});
    } else {
        arguments.map.cells.push_back({{v[0], v[1]}, {v[0], v[1]}});
        arguments.map.cells.back().extend(glm::dvec2{v[2], v[3]});
    }
}

pvs::TagFilter parse_filter(std::string_view text) {
    const std::size_t equals = text.find('=');
    pvs::TagFilter filter{std::string{text.substr(0, equals)}};
    if (equals != std::string_view::npos) {
        for (const std::string_view value : split(text.substr(equals + 1), ','))
            filter.values.emplace_back(value);
    }
    if (filter.key.empty() || std::ranges::count(filter.values, "") > 0) {
        throw InputError{fmt::format("cannot use \"{}\"; write it as KEY or KEY=VALUE,VALUE", text)};
    }
    return filter;
}

std::vector<Option> map_options(pvs::MapJob& job) {
    const auto metres = [](double& value, double least) {
        return [&value, least](const std::string& text) { value = parse_number(text, least, max_metres); };
    };
    return {
        {"--streets", "FILE", "Map: make cells along the lines of this GeoJSON file",
         [&](auto& text) { job.streets = parse_path(text); }},
        {"--eye-height", "M", "Map: the highest viewpoint (default: 1.7)", metres(job.eye_height, 0)},
        {"--planar", "", "Map: coordinates are metres, not degrees", [&](auto&) { job.city.planar = true; }},
        {"--flat", "", "Map: 2D, ignoring heights", [&](auto&) { job.city.flat = true; }},
        {"--blockers", "KEY=VALUES", "Map: only features with such a property block",
         [&](auto& text) { job.city.blockers.push_back(parse_filter(text)); }, Occurs::repeated},
        {"--see-through", "KEY=VALUES", "Map: features with such a property never block",
         [&](auto& text) { job.city.see_through.push_back(parse_filter(text)); }, Occurs::repeated},
        {"--default-height", "M", "Map: for features with no height (default: 10)",
         metres(job.city.heights.default_height, 0)},
        {"--level-height", "M", "Map: for each of building:levels (default: 3)",
         metres(job.city.heights.level_height, 0.01)},
        {"--cell-length", "M", "Map: the most street in one cell (default: 20)",
         metres(job.street.cell_length, 0.01)},
        {"--street-width", "M", "Map: how wide street cells are (default: 4)", metres(job.street.width, 0)},
        {"--section-difference", "N", "Map: most objects that a section adds to a cell's set (default: 20)",
         [&](auto& text) { job.section_difference = parse_number(text, 0U, ~0U); }},
    };
}

/// Makes each of `options` leave its name in `given` when it is used.
void add_noting(std::vector<Option> options, std::string& given, std::vector<Option>& all) {
    for (Option& option : options) {
        option.set = [&given, name = option.names, set = option.set](const std::string& text) {
            given = name;
            set(text);
        };
        all.push_back(std::move(option));
    }
}

std::vector<Option> pvs_options(PvsArguments& arguments) {
    const auto shared =
        [all = arguments.scene.options(Setting::Commands::render_and_measure)](std::string_view names) {
            return *std::ranges::find(all, names, &Option::names);
        };
    std::vector<Option> options{
        {"INPUT", "FILE", "A GeoJSON map of buildings or walls, a YAML scene, or a model",
         [&arguments, set_scene = shared("SCENE").set](auto& text) {
             set_scene(text);
             arguments.map.file = parse_path(text);
         },
         Occurs::required},
        {"-o,--output", "FILE", "The sets, as JSON", [&](auto& text) { arguments.output = parse_path(text); },
         Occurs::required},
        {"--cell", "BOUNDS", "X0,Y0,X1,Y1 in a map, X0,Y0,Z0,X1,Y1,Z1 in a scene; may repeat",
         [&](auto& text) { add_cell(text, arguments); }, Occurs::repeated},
        {"--method", join(method_names, "|"), "exact is for maps, and implies --flat (default: fusion)",
         [&](auto& text) {
             arguments.map.method = static_cast<pvs::Method>(parse_word(text, method_names));
         }},
        {"--plot", "FILE", "Draw the result as SVG", [&](auto& text) { arguments.plot = parse_path(text); }},
        {"--plot-cell", "N", "The cell whose set is drawn, from 0 (default: 0)",
         [&](auto& text) { arguments.plot_cell = parse_number(text, 0U, ~0U); }},
        shared("--threads"),
        shared("-q,--quiet"),
    };
    add_noting(map_options(arguments.map), arguments.map_option, options);
    add_noting({{"--frames", "RANGES", "Scene: a set for the camera's position in each frame, as in 1-48",
                 [&](auto& text) { arguments.frames = parse_frame_ranges(text); }},
                shared("--camera"),
                shared("--octree-depth")},
               arguments.scene_option, options);
    return options;
}

void refuse_if(bool wrong, std::string_view place, std::string_view cause_and_mend) {
    if (wrong) throw InputError{fmt::format("{}: {}", place, cause_and_mend)};
}

void check_input(const PvsArguments& arguments) {
    const pvs::MapJob& map = arguments.map;
    const std::string input = map.file.string();
    if (pvs::is_geojson(map.file)) {
        refuse_if(!arguments.scene_option.empty(), arguments.scene_option,
                  "this is for a scene, and the input is a map; leave it out");
        refuse_if(!arguments.viewcells.empty(), "--cell",
                  "a map's cell has four numbers; write it as X0,Y0,X1,Y1");
        refuse_if(map.cells.empty() && !map.streets, input,
                  "there are no cells; add --cell X0,Y0,X1,Y1 or --streets FILE");
        return;
    }
    refuse_if(!arguments.map_option.empty(), arguments.map_option,
              "this is for a map; give a .geojson file, or leave it out");
    refuse_if(map.method == pvs::Method::exact, "--method",
              "exact works in 2D only; give a .geojson file, or use fusion");
    refuse_if(!map.cells.empty(), "--cell", "a scene's cell has six numbers; write it as X0,Y0,Z0,X1,Y1,Z1");
    refuse_if(arguments.viewcells.empty() && arguments.frames.empty(), input,
              "there are no cells; add --cell X0,Y0,Z0,X1,Y1,Z1 or --frames A-B");
    refuse_if(!arguments.viewcells.empty() && !arguments.frames.empty(), "--frames",
              "it makes its own cells; leave out --cell");
}

void check_output(const std::filesystem::path& file, std::string_view extension, const pvs::MapJob& map) {
    refuse_if(extension_of(file) != extension, file.string(),
              fmt::format("cannot write that format; end the name with {}", extension));
    InputFiles{{map.file, map.streets.value_or(map.file)}}.refuse(file);
    prepare_output(file);
}

pvs::Result compute_sets(const PvsArguments& arguments, Console& console) {
    if (pvs::is_geojson(arguments.map.file))
        return compute_map_sets(arguments.map, console.log(), console.control());
    const Scene scene = arguments.scene.load(console);
    for (const auto& file : {arguments.output, arguments.plot.value_or(arguments.output)})
        InputFiles{scene.inputs}.refuse(file);
    const int camera = arguments.scene.camera_in(scene);
    if (arguments.frames.empty())
        return pvs::compute_cell_sets(scene, arguments.viewcells, console.control());
    return pvs::compute_path_sets(scene, camera, list_frames(arguments.frames), console.control());
}

void run_pvs(const PvsArguments& arguments, Console& console) {
    if (arguments.scene.quiet()) console.be_quiet();
    check_input(arguments);
    check_output(arguments.output, ".json", arguments.map);
    if (arguments.plot) check_output(*arguments.plot, ".svg", arguments.map);

    const pvs::Result result = compute_sets(arguments, console);
    write_atomically(arguments.output, result_json(result));
    if (arguments.plot) {
        // The number of street cells is known only now, and a wrong index must not lose the work.
        const std::size_t shown = std::min(arguments.plot_cell, result.cells.size() - 1);
        if (shown != arguments.plot_cell) {
            console.log()(Severity::warning,
                          fmt::format("--plot-cell: the last cell is {}, so that is drawn", shown));
        }
        write_atomically(*arguments.plot, result_svg(result, shown));
    }

    double total = 0;
    for (const pvs::Cell& cell : result.cells) total += static_cast<double>(cell.visible.size());
    console.log()(
        Severity::notice,
        fmt::format("{}: cells: {}{}; on average {:.1f} of {} objects may be visible",
                    arguments.output.string(), with_thousands(result.cells.size()),
                    result.sections.empty() ? "" : ", sections: " + with_thousands(result.sections.size()),
                    total / static_cast<double>(result.cells.size()), with_thousands(result.objects.size())));
}

}  // namespace

Command pvs_command() {
    const auto arguments = std::make_shared<PvsArguments>();
    return {
        .name = "pvs",
        .summary = "Find the objects that may be visible from regions of a map or a scene",
        .examples = {"lamplight pvs buildings.geojson --streets streets.geojson -o city.json --plot city.svg",
                     "lamplight pvs floor.geojson --planar --blockers type=wall --method exact --cell "
                     "2,2,4,3 -o room.json",
                     "lamplight pvs level.glb --cell 0,0,0,4,2,4 --cell 4,0,0,8,2,4 -o cells.json",
                     "lamplight pvs walk.yaml --frames 1-240 -o walk.json"},
        .options = pvs_options(*arguments),
        .run = [arguments](Console& console) {
            arguments->scene.run([&] { run_pvs(*arguments, console); });
        }};
}

}  // namespace lamplight::cli
