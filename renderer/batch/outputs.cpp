#include "batch/outputs.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "batch/frame_list.hpp"
#include "core/atomic_file.hpp"
#include "film/adaptive_sampling.hpp"
#include "film/meter.hpp"
#include "import/model.hpp"
#include "output/camera_matrices.hpp"
#include "output/denoise.hpp"
#include "output/lux_scale.hpp"
#include "scene/pose.hpp"

namespace lamplight {
namespace {

namespace fs = std::filesystem;

bool is_display(const fs::path& file) {
    return format_of(file) != ImageFormat::exr;
}

}  // namespace

Outputs::Outputs(const Scene& scene, const Job& job, const Log& log)
    : scene_{scene}, job_{job}, log_{log}, view_{find_view_transform(job.settings)} {
    const RenderSettings& settings = job.settings;
    const auto displays = std::ranges::count_if(job.outputs, is_display);
    const bool has_layer = settings.aovs.contains(Aov::denoised) && displays < std::ssize(job.outputs);
    const bool demanded = settings.denoise == Switch::on || has_layer;
    try {
        if (demanded || (settings.denoise == Switch::automatic && displays > 0 && !view_.false_color))
            denoiser_.emplace();
    } catch (const OpenImageDenoise::Unavailable& error) {
        if (demanded)
            throw InputError{
                fmt::format("{}: {}", has_layer ? "--aov denoised" : "--denoise on", error.what())};
        log(Severity::warning, fmt::format("the picture is not denoised, since {}", error.what()));
    }
    if (job.preview) {
        format_of(*job.preview);
        prepare_output(*job.preview);
    }
    if (job.frames.empty()) return;
    for (const fs::path& output : job.outputs) prepare_output(frame_path(output, job.frames.front()));
}

bool Outputs::is_denoised(ImageFormat format) const {
    const Switch choice = job_.settings.denoise;
    return denoises() && (format == ImageFormat::exr || !view_.false_color) &&
           (choice == Switch::on || (choice == Switch::automatic && format != ImageFormat::exr));
}

bool Outputs::needs_denoising(const fs::path& file) const {
    return is_denoised(format_of(file)) || (!is_display(file) && job_.settings.aovs.contains(Aov::denoised));
}

bool Outputs::is_finished(int frame) {
    std::set<std::string> old_look;
    for (const fs::path& output : job_.outputs) {
        const fs::path file = frame_path(output, frame);
        if (!fs::is_regular_file(file)) return false;
        const ImageFormat format = format_of(file);
        Recipe wanted = file_recipe(scene_, job_, frame, format, {is_denoised(format), view_.config_digest});
        // A machine without the denoiser must not replace clean frames with raw ones.
        if (job_.settings.denoise == Switch::automatic && !denoises() && is_display(file))
            wanted.erase("denoise");
        const std::optional<StoredFrame> stored = read_stored_frame(file);
        Recipe found = stored ? parse_recipe(stored->description) : Recipe{};
        // Version 0.2 metered every bare model.
        if (is_model_file(scene_.file) && job_.settings.exposure &&
            !job_.settings.stated.contains("exposure") && found.contains("exposure") &&
            found["exposure"] == "auto" && wanted.erase("exposure") > 0)
            old_look.insert("--exposure auto");
        RecipeChanges changes = stored ? compare(found, wanted, job_.settings)
                                       : RecipeChanges{{"it is cut off, damaged or edited"}};
        if (changes.reasons.empty() && stored->size != job_.window().size())
            changes.reasons.push_back(
                fmt::format("it has been resized to {}x{}", stored->size.x, stored->size.y));
        if (!changes.reasons.empty()) {
            log_(Severity::notice,
                 fmt::format("{}: rendering it again: {}", file.string(), fmt::join(changes.reasons, ", ")));
            return false;
        }
        old_look.merge(changes.old_look);
    }
    old_look_.merge(old_look);
    return true;
}

bool Outputs::needs_metering() const {
    const bool displays =
        std::ranges::any_of(job_.outputs, is_display) || (job_.preview && is_display(*job_.preview));
    return denoises() || job_.settings.noise ||
           (displays && !(view_.false_color ? job_.settings.max_lux : job_.settings.exposure));
}

bool Outputs::shows_illuminance() const {
    return view_.false_color && std::ranges::any_of(job_.outputs, is_display);
}

Film Outputs::make_film() const {
    const RenderSettings& settings = job_.settings;
    PixelWindow window = job_.window();
    if (denoises()) window = denoising_support(window, settings.size);
    if (settings.noise) window = window.aligned(region_side).within({ivec2{0}, settings.size});
    FilmContents contents = contents_for(settings.aovs);
    contents.features = contents.features || denoises();
    contents.illuminance = contents.illuminance || shows_illuminance();
    if (settings.aovs.contains(Aov::groups)) contents.groups = scene_.groups.size();
    contents.alpha = settings.transparent;
    contents.compensated = settings.spp > FilmContents::most_plain_samples;
    return Film{window, contents, settings.filter};
}

void Outputs::denoise(Negative& negative, std::span<const PixelSight> sight, const Metering& metering,
                      const Control& control) const {
    const Film& film = negative.film;
    negative.denoised =
        lamplight::denoise(denoiser_.value(), film, sight, negative.window, {metering.mid_tone()}, control);
    if (film.contents.alpha)
        negative.window.for_each(
            [&](ivec2 pixel) { negative.denoised_alpha.push_back(sight[film.window.index(pixel)].alpha); });
}

void Outputs::write(const fs::path& file, const Negative& negative, int frame, double seconds,
                    const Metering& metering) const {
    const ImageFormat format = format_of(file);
    const bool denoised = is_denoised(format) && !negative.denoised.empty();
    Job done = job_;
    std::set<Aov>& aovs = done.settings.aovs;
    if (format != ImageFormat::exr) aovs.clear();
    if (negative.denoised.empty()) aovs.erase(Aov::denoised);
    Recipe recipe = file_recipe(scene_, done, frame, format, {denoised, view_.config_digest});
    // It was begun before there was a choice.
    if (negative.film.filter != job_.settings.filter) recipe.erase("filter");

    const Camera camera = pose_at(scene_, frame).cameras.at(job_.camera);
    const ExrMetadata metadata{.description = to_text(recipe),
                               .full_size = job_.settings.size,
                               .samples = negative.film.samples,
                               .render_seconds = static_cast<float>(seconds),
                               .world_to_camera = world_to_camera(camera),
                               .world_to_ndc = world_to_ndc(camera, job_.settings.size)};
    write_atomically(file, encode(negative, aovs, format, metering.exposure, metadata));
}

void Outputs::write_preview(const Negative& negative, float metered_exposure) const {
    const ImageFormat format = format_of(job_.preview.value());
    write_atomically(*job_.preview,
                     encode(negative, {}, format, metered_exposure,
                            {.full_size = job_.settings.size, .samples = negative.film.samples}));
}

std::string Outputs::encode(const Negative& negative, const std::set<Aov>& aovs, ImageFormat format,
                            float metered_exposure, const ExrMetadata& metadata) const {
    const RenderSettings& settings = job_.settings;
    if (format != ImageFormat::exr && view_.false_color && negative.film.contents.illuminance) {
        // Room for the highlights of a scene whose lit surfaces reflect half.
        constexpr double headroom = 3 * pi / 0.5;
        const LuxScale scale = settings.max_lux
                                   ? LuxScale{*settings.max_lux}
                                   : LuxScale::holding(headroom * mid_tone * std::exp2(-metered_exposure));
        return encode_display(draw_illuminance(develop(negative, {Aov::illuminance}), settings.size, scale),
                              format, metadata.description);
    }
    const LinearImage image = develop(negative, aovs, is_denoised(format) && !negative.denoised.empty());
    if (format == ImageFormat::exr) return encode_exr(image, metadata);
    const float exposure =
        view_.false_color ? metered_exposure : settings.exposure.value_or(metered_exposure);
    return encode_display(display(image, exposure, view_, format == ImageFormat::png), format,
                          metadata.description);
}

}  // namespace lamplight
