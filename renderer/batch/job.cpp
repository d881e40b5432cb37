#include "batch/job.hpp"

#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "batch/session.hpp"
#include "core/atomic_file.hpp"
#include "engine/survey.hpp"

namespace lamplight {
namespace {

void tell_of_two_looks(const std::set<std::string>& old_flags, const Log& log) {
    log(Severity::warning,
        fmt::format(
            "this batch mixes two looks, since an earlier version began it; add {} to go on in the old "
            "look, or --overwrite to render every frame in the new one",
            fmt::join(old_flags, " ")));
}

}  // namespace

JobStatistics run_job(const Scene& scene, const Job& job, const Log& log, const Control& control) {
    Outputs outputs{scene, job, log};
    std::vector<int> pending;
    for (const int frame : job.frames) {
        control.report("checking", 0);
        if (!job.skip_finished || !outputs.is_finished(frame)) pending.push_back(frame);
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

    bool told = !outputs.old_look().empty();
    if (told) tell_of_two_looks(outputs.old_look(), log);
    Session session{scene, job, outputs, log, control, pending.size()};
    for (const int frame : pending) {
        const PixelFilter filter = session.render(frame);
        if (filter != job.settings.filter && job.frames.size() > 1 && !std::exchange(told, true))
            tell_of_two_looks({"--filter box"}, log);
    }
    JobStatistics statistics = session.statistics();
    statistics.frames_skipped = skipped;
    return statistics;
}

JobStatistics fill_cache(const Scene& scene, const Job& job, const Log& log, const Control& control) {
    const Outputs outputs{scene, job, log};
    prepare_output(job.cache.value() / "probe");
    Session session{scene, job, outputs, log, control, 0};
    session.prepare();
    return session.statistics();
}

}  // namespace lamplight
