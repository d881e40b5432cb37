#include "batch/session.hpp"

#include <numeric>

#include <fmt/core.h>

#include "batch/black_picture.hpp"
#include "batch/frame_list.hpp"
#include "batch/sampling.hpp"
#include "core/byte_stream.hpp"
#include "engine/look.hpp"
#include "engine/sensors.hpp"

namespace lamplight {
namespace {

/// Samples that took this long are saved before denoising, in case the system kills it for its memory.
constexpr double seconds_worth_saving = 60;

double mean_count(const Film& film) {
    return std::accumulate(film.counts.begin(), film.counts.end(), 0.0) /
           static_cast<double>(film.window.area());
}

}  // namespace

Session::Session(const Scene& scene, const Job& job, const Outputs& outputs, const Log& log,
                 const Control& control, std::size_t frame_count)
    : scene_{scene}, job_{job}, outputs_{outputs}, log_{log}, control_{control}, frame_count_{frame_count} {
    if (job.cache) cache_.emplace(*job.cache, log);
    const Stopwatch setup;
    const auto progress = [this](std::string_view stage, double fraction) { report(stage, fraction); };
    renderer_.emplace(
        scene, job.settings,
        RendererOptions{.camera = job.camera,
                        .cache = cache_ ? &*cache_ : nullptr,
                        .control = {control.stop, progress},
                        .records = !outputs.denoises() && !job.settings.aovs.contains(Aov::groups)});
    renderer_->check_lights(log);
    totals_.setup_seconds = setup.seconds();
    totals_.spp = job.settings.spp;
}

void Session::prepare() {
    const Stopwatch whole;
    renderer_->prepare();
    totals_.prepare_seconds += whole.seconds() - renderer_->statistics().visibility.seconds;
}

PixelFilter Session::render(int frame) {
    const Stopwatch whole;
    const double earlier_passes = renderer_->statistics().visibility.seconds;
    const auto seconds_so_far = [&] {
        return whole.seconds() - (renderer_->statistics().visibility.seconds - earlier_passes);
    };
    run_ = Run{"sketching"};
    begun_frame_.reset();
    preview_.begin(*renderer_, frame);
    run_.reset();
    meter_once();
    begin_frame(frame);
    totals_.prepare_seconds += seconds_so_far();

    const std::filesystem::path first_file = frame_path(job_.outputs.front(), frame);
    PartialFrame partial{outputs_.make_film()};
    const Checkpoint checkpoint{first_file, job_, film_recipe(scene_, job_, frame)};
    checkpoint.restore(partial, log_);
    if (partial.film.contents.illuminance && totals_.frames_rendered == 0)
        warn_of_missing_lux(renderer_->frame(), {}, log_);
    const double earlier_seconds = partial.seconds;
    const std::uint64_t earlier_losses = renderer_->statistics().rays.lost_samples;
    sample_frame(
        partial, job_, metering_->mid_tone(),
        [&](int count, std::span<const PixelWindow> regions) { add_samples(partial, count, regions); },
        checkpoint);
    finish(partial, frame, checkpoint);
    told_of_black_ =
        told_of_black_ || warn_if_black(scene_, job_, frame, partial.film, metering_->exposure, log_);

    if (const std::uint64_t lost = renderer_->statistics().rays.lost_samples - earlier_losses; lost > 0)
        log_(Severity::warning,
             fmt::format(
                 "{}: {} samples were not finite, and count as black; check for a light of absurd strength",
                 first_file.string(), lost));

    const double mean_spp = mean_count(partial.film);
    totals_.mean_spp += (mean_spp - totals_.mean_spp) / ++totals_.frames_rendered;
    totals_.spp = std::min(totals_.spp, partial.film.samples);

    totals_.sampling_seconds += partial.seconds - earlier_seconds;
    totals_.render_seconds += seconds_so_far();
    const std::string samples = job_.settings.noise ? fmt::format("{:.0f} spp on average, and up to {},",
                                                                  mean_spp, partial.film.samples)
                                                    : fmt::format("{} spp", partial.film.samples);
    log_(Severity::notice, fmt::format("{}: {} in {:.1f} s", first_file.string(), samples, seconds_so_far()));
    return partial.film.filter;
}

JobStatistics Session::statistics() const {
    JobStatistics result = totals_;
    const RendererStatistics renderer = renderer_->statistics();
    result.triangles = renderer.triangles;
    result.lights = renderer.lights;
    result.guided = renderer.guided;
    result.learned_bytes = renderer.learned_bytes;
    result.visibility = renderer.visibility;
    result.shadow_rays = renderer.rays.shadow_rays;
    result.irradiance = renderer.irradiance;
    result.bounce_rays = renderer.rays.bounce_rays;
    result.lost_samples = renderer.rays.lost_samples;
    return result;
}

void Session::report(std::string_view stage, double fraction) const {
    if (!control_.progress) return;
    if (run_) return control_.progress(run_->stage, run_->start + fraction * run_->length);
    control_.progress(stage, fraction);
}

void Session::begin_frame(int frame) {
    control_.report("preparing", 0);
    if (begun_frame_ != frame) renderer_->begin_frame(frame);
    begun_frame_ = frame;
}

void Session::meter_once() {
    if (metering_) return;
    metering_.emplace();
    if (!outputs_.needs_metering()) return;

    Recipe recipe = film_recipe(scene_, job_, 0);
    recipe.erase("crop");
    const Digest key = digest_of(recipe).add_all(std::string_view{"metering 1"});
    const auto stored = cache_ && cache_->contains(key) ? cache_->load(key) : std::nullopt;
    if (stored && stored->size() == sizeof(Metering)) {
        metering_ = ByteReader{*stored}.value<Metering>();
    } else {
        run_ = Run{"metering"};
        const int frame = choose_metered_frame(*renderer_, scene_, job_.settings.size);
        run_.reset();
        begun_frame_.reset();
        begin_frame(frame);
        run_ = Run{"metering"};
        metering_ = meter(renderer_->frame(), job_.settings);
        run_.reset();
        ByteWriter bytes;
        bytes.value(*metering_);
        if (cache_) cache_->save(key, bytes.parts());
    }
    preview_.set_exposure(metering_->exposure);
    if (!job_.settings.exposure)
        log_(Severity::notice, fmt::format("automatic exposure: {:+.2f} EV", metering_->exposure));
}

void Session::add_samples(PartialFrame& partial, int count, std::span<const PixelWindow> regions) {
    Film& film = partial.film;
    double samples = job_.settings.spp;
    if (job_.time_limit && film.samples > 0)
        samples = std::min(samples, film.samples * *job_.time_limit / partial.seconds);
    const auto frames = static_cast<double>(frame_count_);
    run_ = Run{"rendering", (totals_.frames_rendered + film.samples / samples) / frames,
               count / samples / frames};
    for (bool done = false; !done;) {
        done = renderer_->render(film, count, regions, preview_.seconds_until_due());
        preview_.update(film);
    }
    run_.reset();
}

void Session::denoise(Negative& negative) {
    const Stopwatch looking;
    const std::vector<PixelSight> sight = look(renderer_->frame(), negative.film, metering_->mid_tone());
    totals_.look_seconds += looking.seconds();
    const Stopwatch denoising;
    outputs_.denoise(negative, sight, *metering_, control_);
    totals_.denoise_seconds += denoising.seconds();
}

/// Whatever becomes of the denoiser, no sample is lost.
void Session::finish(const PartialFrame& partial, int frame, const Checkpoint& checkpoint) {
    Negative negative{.film = partial.film, .window = job_.window(), .groups = scene_.groups};
    if (job_.settings.aovs.contains(Aov::depth))
        negative.depths = find_depths(renderer_->frame(), negative.window);
    if (job_.settings.aovs.contains(Aov::records))
        negative.records = find_record_positions(renderer_->frame());
    const auto write_files = [&](bool after_denoising) {
        for (const std::filesystem::path& output : job_.outputs) {
            if (outputs_.needs_denoising(output) == after_denoising)
                outputs_.write(frame_path(output, frame), negative, frame, partial.seconds, *metering_);
        }
    };
    write_files(false);
    if (outputs_.denoises() && partial.seconds > seconds_worth_saving) checkpoint.save(partial);
    try {
        if (outputs_.denoises()) denoise(negative);
    } catch (const Interrupted&) {
        checkpoint.save(partial);
        throw;
    } catch (const std::exception& error) {
        checkpoint.save(partial);
        write_files(true);
        throw std::runtime_error{
            fmt::format("{}: denoising failed ({}), so the image is raw; its samples are kept, and the same "
                        "command tries again",
                        frame_path(job_.outputs.front(), frame).string(), error.what())};
    }
    write_files(true);
    preview_.show(negative);
    checkpoint.remove();
}

}  // namespace lamplight
