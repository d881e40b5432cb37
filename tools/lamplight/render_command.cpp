#include <memory>

#include "batch/frame_list.hpp"
#include "core/atomic_file.hpp"
#include "core/input_files.hpp"
#include "output/image_file.hpp"
#include "report/run_statistics.hpp"
#include "scene/frames.hpp"
#include "scene/pose.hpp"
#include "scene_options.hpp"

namespace lamplight::cli {
namespace {

constexpr int max_int = std::numeric_limits<int>::max();
constexpr double max_seconds = 1e9;

struct RenderArguments {
    SceneOptions scene;
    Job job;
    std::vector<FrameRange> frames;
    Shard shard;
    bool overwrite = false;
    bool cache_only = false;
    std::optional<std::filesystem::path> statistics;
};

PixelWindow parse_crop(std::string_view text) {
    const std::vector<int> corners = parse_numbers(text, "X0,Y0,X1,Y1", ',', 0, max_int);
    if (corners[0] >= corners[2] || corners[1] >= corners[3]) {
        throw InputError{
            fmt::format("\"{}\" holds no pixel; X1 and Y1 must be greater than X0 and Y0", text)};
    }
    return {{corners[0], corners[1]}, {corners[2], corners[3]}};
}

Shard parse_shard(std::string_view text) {
    const std::vector<int> parts = parse_numbers(text, "I/N", '/', 0, max_int);
    if (parts[0] < 1 || parts[0] > parts[1]) {
        throw InputError{fmt::format("there is no shard {}; I counts from 1 to N", text)};
    }
    return {parts[0], parts[1]};
}

std::vector<Option> render_options(RenderArguments& arguments) {
    Job& job = arguments.job;
    std::vector<Option> options = arguments.scene.options(Setting::Commands::render);
    options.insert(
        options.begin(),
        {"-o,--output", "FILE", ".exr, .png or .jpg; may repeat; each # is a digit of the frame",
         [&](auto& text) { job.outputs.push_back(with_hashes(parse_path(text))); }, Occurs::repeated});
    options.insert(
        options.end(),
        {
            {"--crop", "X0,Y0,X1,Y1", "Render only these pixels; X1 and Y1 are excluded",
             [&](auto& text) { job.crop = parse_crop(text); }},
            {"--time-limit", "SECONDS", "Stop sampling a frame then, if --spp is not reached sooner",
             [&](auto& text) { job.time_limit = parse_number(text, 0.001, max_seconds); }},
            {"--preview", "FILE", "The picture so far, replaced every few seconds",
             [&](auto& text) { job.preview = parse_path(text); }},
            {"--frames", "RANGES", "Inclusive, as in 1-48,60",
             [&](auto& text) { arguments.frames = parse_frame_ranges(text); }},
            {"--shard", "I/N", "Render part I of N of the frames",
             [&](auto& text) { arguments.shard = parse_shard(text); }},
            {"--overwrite", "", "In a batch, render finished frames again",
             [&](auto&) { arguments.overwrite = true; }},
            {"--checkpoint-interval", "SECONDS", "Between saves of an unfinished frame (default: automatic)",
             [&](auto& text) { job.checkpoint_interval = parse_number(text, 0.0, max_seconds); }},
            {"--cache", "DIR", "Keep and reuse the visibility result there",
             [&](auto& text) { job.cache = parse_path(text); }},
            {"--cache-only", "", "Check the command and fill the cache, but render nothing",
             [&](auto&) { arguments.cache_only = true; }},
            {"--stats", "FILE.json", "Write figures for the whole run",
             [&](auto& text) { arguments.statistics = parse_path(text); }},
        });
    return options;
}

/// What can be found wrong without the scene, which may be slow to load.
void check_arguments(const RenderArguments& arguments) {
    const Job& job = arguments.job;
    bool has_exr = false;
    for (const auto& output : job.outputs) has_exr |= format_of(output) == ImageFormat::exr;
    if (arguments.scene.given<std::set<std::uint64_t>>("aov") && !has_exr)
        throw InputError{"--aov: only an EXR has layers; add -o FILE.exr"};
    if (arguments.cache_only && !job.cache)
        throw InputError{"--cache-only: there is no cache; add --cache DIR"};
}

void choose_frames(const RenderArguments& arguments, const Scene& scene, Job& job, const Log& log) {
    std::vector<FrameRange> ranges = arguments.frames.empty() ? scene.frames : arguments.frames;
    const bool numbered = std::ranges::any_of(job.outputs, is_numbered);
    if (ranges.empty() && numbered && !scene.animation.tracks.empty()) {
        ranges = own_frames(scene);
        log(Severity::notice,
            fmt::format("rendering frames 1-{}, to the last key; --frames chooses others", ranges[0].last));
    }
    job.skip_finished = numbered && !ranges.empty() && !arguments.overwrite;
    if (ranges.empty()) ranges = {FrameRange{}};

    const int first = ranges.front().first;
    const auto unnumbered = std::ranges::find_if_not(job.outputs, is_numbered);
    if (first != ranges.back().last && unnumbered != job.outputs.end()) {
        if (numbered || !arguments.frames.empty() || arguments.shard.count > 1) {
            throw InputError{fmt::format(
                "{}: every frame would get this name; put #### in it, as in {}.####{}", unnumbered->string(),
                unnumbered->stem().string(), unnumbered->extension().string())};
        }
        log(Severity::notice,
            fmt::format("rendering frame {} only; put #### in the output's name to render all", first));
        ranges = {{first, first}};
    }
    job.frames = list_frames(ranges, arguments.shard);
    if (job.frames.empty()) log(Severity::notice, "this shard has no frames");
}

Job plan_job(const RenderArguments& arguments, const Scene& scene, const Log& log) {
    Job job = arguments.job;
    job.settings = scene.settings;
    job.camera = arguments.scene.camera_in(scene);
    const InputFiles inputs{scene.inputs};
    if (job.outputs.empty()) {
        const std::string ending = arguments.frames.empty() ? ".png" : ".####.png";
        std::string stem = scene.file.stem().string();
        while (inputs.contains(stem + ending)) stem += ".render";
        job.outputs = {stem + ending};
    }
    const ivec2 size = job.settings.size;
    if (glm::any(glm::greaterThan(job.window().max, size))) {
        throw InputError{
            fmt::format("--crop: it reaches outside the {}x{} image; make it smaller", size.x, size.y)};
    }
    if (job.settings.integrator != Integrator::irradiance && job.settings.aovs.contains(Aov::records)) {
        log(Severity::warning, "--aov: the records layer stays black without --integrator irradiance");
    }
    const auto is_jpeg = [](const auto& output) { return format_of(output) == ImageFormat::jpeg; };
    if (job.settings.transparent && std::ranges::any_of(job.outputs, is_jpeg))
        log(Severity::warning,
            "--transparent: a JPEG has no alpha, so its background is black; use .png or .exr");
    choose_frames(arguments, scene, job, log);
    for (const auto& output : job.outputs) {
        for (const int frame : job.frames) inputs.refuse(frame_path(output, frame));
    }
    for (const auto& file : {job.preview, arguments.statistics}) {
        if (file) inputs.refuse(*file);
    }
    return job;
}

void render(const RenderArguments& arguments, Console& console) {
    const Stopwatch total;
    check_arguments(arguments);
    const Scene scene = arguments.scene.load(console);
    const double read_seconds = total.seconds();
    const Job job = plan_job(arguments, scene, console.log());
    if (arguments.statistics) prepare_output(*arguments.statistics);

    const auto work = arguments.cache_only ? fill_cache : run_job;
    const JobStatistics statistics = work(scene, job, console.log(), console.control());
    if (arguments.statistics) {
        write_atomically(*arguments.statistics, statistics_json(statistics, read_seconds, total.seconds()));
    }
}

}  // namespace

Command render_command() {
    const auto arguments = std::make_shared<RenderArguments>();
    return {
        .name = "render",
        .summary = "Render one image, or a batch of frames",
        .examples =
            {"lamplight render scene.yaml -o image.png",
             "lamplight render model.glb --spp 256 --aov albedo,normal -o model.exr -o model.jpg",
             "lamplight render office.glb --integrator irradiance --quality high -o office.png",
             "lamplight render walk.yaml --frames 1-240 --shard 2/8 --cache cache -o 'out/walk.####.exr'"},
        .options = render_options(*arguments),
        .run = [arguments](Console& console) { arguments->scene.run([&] { render(*arguments, console); }); }};
}

}  // namespace lamplight::cli
