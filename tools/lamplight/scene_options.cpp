#include "scene_options.hpp"

#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/task_arena.h>

#include "import/limits.hpp"
#include "import/load_scene.hpp"

namespace lamplight::cli {
namespace {

constexpr int max_threads = 4096;

ivec2 parse_size(std::string text) {
    std::replace(text.begin(), text.end(), 'X', 'x');
    const std::vector<int> sides = parse_numbers(text, "WIDTHxHEIGHT", 'x', 1, limits::image_side);
    if (std::int64_t{sides[0]} * sides[1] > limits::image_pixels) {
        throw InputError{
            fmt::format("{} is more than {} pixels; choose a smaller size", text, limits::image_pixels)};
    }
    return {sides[0], sides[1]};
}

std::optional<int> parse_levels(std::string_view text) {
    if (text == "auto") return std::nullopt;
    return parse_number(text, 1, RenderSettings::max_octree_depth);
}

}  // namespace

std::vector<Option> SceneOptions::options() {
    using Settings = RenderSettings;
    return {
        {"SCENE", "FILE", "A YAML scene, or a .glb, .gltf, .obj or .ply model",
         [this](auto& text) { file_ = parse_path(text); }, Occurs::required},
        {"--size", "WxH", "Image size in pixels", [this](auto& text) { size_ = parse_size(text); }},
        {"--spp", "N", "Samples a pixel",
         [this](auto& text) { spp_ = parse_number(text, 1, limits::samples_per_pixel); }},
        setting("--bounces", "N", "Indirect bounces; 0 is direct light only", &Settings::bounces,
                number_in(0, Settings::max_bounces)),
        setting("--seed", "N", "Another seed gives other noise", &Settings::seed,
                number_in<std::uint64_t>(0, std::numeric_limits<std::uint64_t>::max())),
        {"--camera", "NAME", "One of the cameras that `info` lists", [this](auto& text) { camera_ = text; }},
        setting("--octree-depth", "N|auto", "Levels of the visibility octree", &Settings::octree_depth,
                parse_levels),
        setting("--keep-levels", "N|auto", "Levels kept for each light", &Settings::keep_levels,
                parse_levels),
        {"--threads", "N", "Threads to use (default, or 0: one a core)",
         [this](auto& text) { threads_ = parse_number(text, 0, max_threads); }},
        {"-q,--quiet", "", "Print only warnings and errors", [this](auto&) { quiet_ = true; }},
    };
}

Scene SceneOptions::load(Console& console) const {
    if (quiet_) console.be_quiet();
    Scene scene = load_scene(file_, console.log(), size_);
    scene.settings.spp = spp_.value_or(scene.settings.spp);
    for (const auto& apply : overrides_) apply(scene.settings);
    return scene;
}

int SceneOptions::camera_in(const Scene& scene) const {
    if (!camera_) return 0;
    std::string names;
    for (int index = 0; const Camera& camera : scene.cameras) {
        if (camera.name == *camera_) return index;
        names += fmt::format("{}\"{}\"", index++ == 0 ? "" : ", ", camera.name);
    }
    throw InputError{
        fmt::format("--camera: {} has no camera \"{}\"; choose from {}", file_.string(), *camera_, names)};
}

void SceneOptions::run(const std::function<void()>& work) const {
    const int threads = threads_ > 0 ? threads_ : tbb::info::default_concurrency();
    // The arena alone would not bind the libraries that make arenas of their own.
    const tbb::global_control limit{tbb::global_control::max_allowed_parallelism,
                                    static_cast<std::size_t>(threads)};
    tbb::task_arena{threads}.execute(work);
}

}  // namespace lamplight::cli
