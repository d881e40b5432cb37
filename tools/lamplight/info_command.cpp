#include <memory>

#include <tbb/parallel_for_each.h>

#include "command.hpp"
#include "import/load_scene.hpp"
#include "report/scene_info.hpp"
#include "values.hpp"

namespace lamplight::cli {

Command info_command() {
    struct Arguments {
        std::filesystem::path file;
        bool json = false;
    };
    const auto arguments = std::make_shared<Arguments>();
    const auto run = [arguments](Console& console) {
        const Scene scene = load_scene(arguments->file, console.log());
        // Some damage shows only in decoding, which a render puts off.
        tbb::parallel_for_each(scene.images, [](const Image& image) { borrow_texels(image); });
        const auto describe = arguments->json ? scene_info_json : scene_info_text;
        print_result(describe(scene, survey_scene(scene, console.log())));
    };
    return {.name = "info",
            .summary = "Check a scene; list its contents, and which objects can block light",
            .examples = {"lamplight info scene.yaml", "lamplight info model.glb --json > model.json"},
            .options = {{"SCENE", "FILE", "A YAML scene or a model",
                         [arguments](auto& text) { arguments->file = parse_path(text); }, Occurs::required},
                        {"--json", "", "Print JSON, with every object",
                         [arguments](auto&) { arguments->json = true; }}},
            .run = run};
}

}  // namespace lamplight::cli
