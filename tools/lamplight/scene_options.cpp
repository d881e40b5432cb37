#include "scene_options.hpp"

#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/task_arena.h>

#include "core/cpu_quota.hpp"
#include "core/limits.hpp"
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

SettingValue parse_value(const std::string& text, const SettingForm& form) {
    using Kind = SettingForm::Kind;
    if (!form.unset.empty() && text == form.unset) return {};
    switch (form.kind) {
        case Kind::whole:
            return static_cast<std::uint64_t>(
                parse_number(text, static_cast<int>(form.least), static_cast<int>(form.most)));
        case Kind::seed:
            return parse_number<std::uint64_t>(text, 0, std::numeric_limits<std::uint64_t>::max());
        case Kind::real:
            return double{parse_number(text, static_cast<float>(form.least), static_cast<float>(form.most))};
        case Kind::word:
            return std::uint64_t{parse_word(text, form.words)};
        case Kind::words: {
            std::set<std::uint64_t> indices;
            for (const std::string_view item : split(text, ',')) indices.insert(parse_word(item, form.words));
            return indices;
        }
        case Kind::flag:
            return std::uint64_t{text != "false"};
        case Kind::size:
            return parse_size(text);
        case Kind::file:
            return parse_path(text).string();
        default:
            return text;
    }
}

}  // namespace

Option SceneOptions::flag_of(const Setting& setting) {
    const SettingForm& form = setting.form;
    const bool is_list = form.kind == SettingForm::Kind::words;
    Option option{"--" + setting.name(), std::string{setting.value_name}, std::string{setting.help}};
    if (form.kind == SettingForm::Kind::flag) option.names += ",!--no-" + setting.name();
    if (form.kind == SettingForm::Kind::word) option.value_name = join(form.words, "|");
    if (!form.unset.empty()) option.value_name.append("|").append(form.unset);
    if (is_list) option.help += ": " + join(form.words, ",");
    option.occurs = is_list ? Occurs::repeated : Occurs::optional;
    option.set = [this, &setting](const std::string& text) {
        SettingValue value = parse_value(text, setting.form);
        using Indices = std::set<std::uint64_t>;
        if (auto* earlier = std::get_if<Indices>(&overrides_[&setting]))
            std::get<Indices>(value).merge(*earlier);
        overrides_[&setting] = value;
    };
    return option;
}

std::vector<Option> SceneOptions::options(Setting::Commands commands) {
    std::vector<Option> options{
        {"SCENE", "FILE", "A YAML scene, or a .glb, .gltf, .obj or .ply model",
         [this](auto& text) { file_ = parse_path(text); }, Occurs::required},
        {"--camera", "NAME", "One of the cameras that `info` lists", [this](auto& text) { camera_ = text; }},
        {"--clip", "NAME", "The animation to play, where a glTF file has alternatives",
         [this](auto& text) { clip_ = text; }},
        {"--variant", "NAME", "One of a glTF file's material variants",
         [this](auto& text) { variant_ = text; }}};
    for (const Setting& setting : setting_table()) {
        if (setting.commands >= commands) options.push_back(flag_of(setting));
    }
    options.push_back({"--threads", "N", "Threads to use (default, or 0: one a core, within any CPU quota)",
                       [this](auto& text) { threads_ = parse_number(text, 0, max_threads); }});
    options.push_back({"-q,--quiet", "", "Print only warnings and errors", [this](auto&) { quiet_ = true; }});
    return options;
}

Scene SceneOptions::load(Console& console, LoadOptions options) const {
    if (quiet_) console.be_quiet();
    options = {given<ivec2>("size"), camera_, clip_, variant_, options.adds_sky};
    Scene scene = load_scene(file_, console.log(), options);
    for (const auto& [setting, value] : overrides_) setting->state(scene.settings, value);
    if (!scene.settings.ocio.empty()) scene.inputs.insert(scene.settings.ocio);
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
    const int threads = threads_ > 0
                            ? threads_
                            : std::min(tbb::info::default_concurrency(), cpu_quota().value_or(max_threads));
    // The arena alone would not bind the libraries that make arenas of their own.
    const tbb::global_control limit{tbb::global_control::max_allowed_parallelism,
                                    static_cast<std::size_t>(threads)};
    tbb::task_arena{threads}.execute(work);
}

}  // namespace lamplight::cli
