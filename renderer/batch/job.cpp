#include "batch/job.hpp"

#include <fmt/core.h>

#include "batch/disk_cache.hpp"
#include "batch/frame_list.hpp"
#include "batch/recipe.hpp"
#include "batch/sampling.hpp"
#include "core/atomic_file.hpp"
#include "core/stopwatch.hpp"
#include "engine/renderer.hpp"
#include "engine/survey.hpp"
#include "film/camera_matrices.hpp"
#include "scene/pose.hpp"

namespace lamplight {
namespace {

namespace fs = std::filesystem;

bool writes_exr(const fs::path& output) {
    return format_of(output) == ImageFormat::exr;
}

void check_outputs(const Job& job) {
    for (const fs::path& output : job.outputs) format_of(output);
    if (job.frames.empty()) return;
    for (const fs::path& output : job.outputs) prepare_output(frame_path(output, job.frames.front()));
}

bool is_finished(const Scene& scene, const Job& job, int frame, const Log& log) {
    return std::ranges::all_of(job.outputs, [&](const fs::path& output) {
        const fs::path file = frame_path(output, frame);
        if (!fs::is_regular_file(file)) return false;
        const auto reason = reason_to_render_again(file, write_recipe(scene, job, frame, format_of(file)));
        if (reason) log(Severity::notice, fmt::format("{}: rendering it again: {}", file.string(), *reason));
        return !reason;
    });
}

/// One renderer, and the frames that it is taken through.
class Session {
public:
    Session(const Scene& scene, const Job& job, const Log& log, const Control& control,
            std::size_t frame_count)
        : scene_{scene},
          job_{job},
          log_{log},
          control_{control},
          frame_count_{frame_count},
          exposure_{job.exposure} {
        if (job.cache) cache_.emplace(*job.cache, log);
        const Stopwatch setup;
        const auto progress = [this](std::string_view stage, double fraction) { report(stage, fraction); };
        renderer_.emplace(scene, job.settings,
                          RendererOptions{.camera = job.camera,
                                          .cache = cache_ ? &*cache_ : nullptr,
                                          .log = log,
                                          .control = {control.stop, progress}});
        first_pass_seconds_ = renderer_->visibility().seconds;
        totals_.setup_seconds = setup.seconds() - first_pass_seconds_;
        totals_.spp = job.settings.spp;
    }

    void render(int frame) {
        const Stopwatch whole;
        if (!exposure_ && !std::ranges::all_of(job_.outputs, writes_exr)) meter();
        begin_frame(frame);

        PartialFrame partial{Film{job_.window(), !job_.aovs.empty()}};
        const Checkpoint checkpoint{frame_path(job_.outputs.front(), frame),
                                    Digest{}.add_all(write_recipe(scene_, job_, frame, ImageFormat::exr))};
        checkpoint.restore(partial, log_);
        const double earlier_seconds = partial.seconds;
        sample_frame(
            partial, job_, [&](Film& film, int count) { add_samples(partial, film, count); }, checkpoint);
        for (const fs::path& output : job_.outputs) write(frame_path(output, frame), partial, frame);
        checkpoint.remove();

        ++totals_.frames_rendered;
        totals_.spp = std::min(totals_.spp, partial.film.samples);
        totals_.sampling_seconds += partial.seconds - earlier_seconds;
        totals_.render_seconds += whole.seconds();
        log_(Severity::notice,
             fmt::format("{}: {} spp in {:.1f} s", frame_path(job_.outputs.front(), frame).string(),
                         partial.film.samples, whole.seconds()));
    }

    JobStatistics statistics() const {
        JobStatistics result = totals_;
        result.triangles = renderer_->triangle_count();
        result.lights = renderer_->light_names().size();
        result.shadow_rays = renderer_->shadow_rays();
        result.visibility = renderer_->visibility();
        // The passes of moving lights run within their frames, and are not to be counted twice.
        result.render_seconds -= result.visibility.seconds - first_pass_seconds_;
        return result;
    }

private:
    /// The part of the whole job that a call of `Renderer::render` covers.
    struct Run {
        std::string stage;
        double start = 0;
        double length = 0;
    };

    void report(std::string_view stage, double fraction) const {
        if (!control_.progress) return;
        if (run_) return control_.progress(run_->stage, run_->start + fraction * run_->length);
        control_.progress(stage, fraction);
    }

    void begin_frame(int frame) {
        control_.report("preparing", 0);
        if (posed_frame_ != frame) renderer_->begin_frame(frame);
        posed_frame_ = frame;
    }

    /// Always on the scene's own first frame, so that all shards and resumed runs agree.
    void meter() {
        begin_frame(scene_.frames.empty() ? 1 : scene_.frames.front().first);
        run_ = Run{"metering"};
        exposure_ =
            find_exposure(job_.settings, [&](Film& film, int count) { renderer_->render(film, count); });
        run_.reset();
        log_(Severity::notice, fmt::format("automatic exposure: {:+.2f} EV", *exposure_));
    }

    void add_samples(const PartialFrame& partial, Film& film, int count) {
        double samples = job_.settings.spp;
        if (job_.time_limit && film.samples > 0) {
            samples = std::min(samples, film.samples * *job_.time_limit / partial.seconds);
        }
        const auto frames = static_cast<double>(frame_count_);
        run_ = Run{"rendering", (totals_.frames_rendered + film.samples / samples) / frames,
                   count / samples / frames};
        renderer_->render(film, count);
        run_.reset();
    }

    void write(const fs::path& file, const PartialFrame& partial, int frame) const {
        const ImageFormat format = format_of(file);
        const std::string recipe = write_recipe(scene_, job_, frame, format);
        if (format != ImageFormat::exr) {
            return write_atomically(file, encode_display(display(partial.film, *exposure_), format, recipe));
        }
        const Camera camera = pose_at(scene_, frame).cameras.at(job_.camera);
        const ExrMetadata metadata{.description = recipe,
                                   .full_size = job_.settings.size,
                                   .samples = partial.film.samples,
                                   .render_seconds = static_cast<float>(partial.seconds),
                                   .world_to_camera = world_to_camera(camera),
                                   .world_to_ndc = world_to_ndc(camera, job_.settings.size)};
        std::vector<vec2> records;
        if (std::ranges::count(job_.aovs, Aov::records) > 0) records = renderer_->record_positions();
        write_atomically(file, encode_exr(develop(partial.film, job_.aovs, records), metadata));
    }

    const Scene& scene_;
    const Job& job_;
    const Log& log_;
    const Control& control_;
    std::size_t frame_count_;
    std::optional<float> exposure_;
    std::optional<Run> run_;
    std::optional<DiskCache> cache_;
    std::optional<Renderer> renderer_;
    std::optional<int> posed_frame_;
    double first_pass_seconds_ = 0;
    JobStatistics totals_;
};

}  // namespace

JobStatistics run_job(const Scene& scene, const Job& job, const Log& log, const Control& control) {
    check_outputs(job);
    std::vector<int> pending;
    for (const int frame : job.frames) {
        control.report("checking", 0);
        if (!job.skip_finished || !is_finished(scene, job, frame, log)) pending.push_back(frame);
    }
    const auto skipped = static_cast<int>(job.frames.size() - pending.size());
    if (skipped > 0) {
        log(Severity::notice,
            fmt::format("skipping {} of {} frames, which are finished; --overwrite renders them again",
                        skipped, job.frames.size()));
    }
    if (pending.empty()) {
        const SceneSurvey survey = survey_scene(scene);
        return {.triangles = survey.triangles,
                .lights = survey.lights,
                .spp = job.settings.spp,
                .frames_skipped = skipped};
    }

    Session session{scene, job, log, control, pending.size()};
    for (const int frame : pending) session.render(frame);
    JobStatistics statistics = session.statistics();
    statistics.frames_skipped = skipped;
    return statistics;
}

JobStatistics fill_cache(const Scene& scene, const Job& job, const Log& log, const Control& control) {
    check_outputs(job);
    prepare_output(job.cache.value() / "probe");
    return Session{scene, job, log, control, 0}.statistics();
}

}  // namespace lamplight
