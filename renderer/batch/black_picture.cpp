#include "batch/black_picture.hpp"

#include <fmt/core.h>

#include "batch/frame_list.hpp"
#include "engine/darkness.hpp"
#include "output/image_file.hpp"

namespace lamplight {
namespace {

/// In sRGB this is 5 of 255, which nobody tells from black.
constexpr float least_visible = 0.0015F;

}  // namespace

bool warn_if_black(const Scene& scene, const Job& job, int frame, const Film& film, float metered_exposure,
                   const Log& log) {
    float brightest = 0;
    job.window().for_each([&](ivec2 pixel) {
        brightest = std::max(brightest, max_component(film.color(film.window.index(pixel))));
    });
    const auto warn = [&](const std::filesystem::path& output, const std::string& cause_and_mend) {
        log(Severity::warning,
            fmt::format("{}: the picture is black: {}", frame_path(output, frame).string(), cause_and_mend));
        return true;
    };
    const RenderSettings& settings = job.settings;
    if (brightest == 0)
        return warn(job.outputs.front(),
                    why_no_light_is_seen(scene, settings, job.camera, frame, job.window()));

    const auto exposed = std::ranges::find_if(
        job.outputs, [](const auto& file) { return format_of(file) != ImageFormat::exr; });
    const float exposure = settings.exposure.value_or(metered_exposure);
    if (exposed == job.outputs.end() || settings.view == "false-color" ||
        brightest * std::exp2(exposure) >= least_visible)
        return false;
    return warn(*exposed, fmt::format("its brightest pixel has {:.2g} nits, too little for an exposure of "
                                      "{:+.3g} EV; try --exposure {:.0f}{}",
                                      brightest, exposure, -std::log2(brightest),
                                      settings.exposure ? ", or auto" : ""));
}

}  // namespace lamplight
