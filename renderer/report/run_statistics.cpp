#include "report/run_statistics.hpp"

#include <fstream>

#include "report/json_text.hpp"

namespace lamplight {

std::uint64_t peak_memory_bytes() {
    // getrusage would include the peak of the program that started this one.
    std::ifstream status{"/proc/self/status"};
    std::string word;
    while (status >> word && word != "VmHWM:") {
    }
    std::uint64_t kibibytes = 0;
    status >> kibibytes;
    return 1024 * kibibytes;
}

std::string statistics_json(const JobStatistics& job, double read_seconds, double total_seconds) {
    return json_text({{"version", 1},
                      {"triangles", job.triangles},
                      {"lights", job.lights},
                      {"spp", job.spp},
                      {"mean_spp", job.mean_spp},
                      {"prefiltered", false},
                      {"lost_samples", job.lost_samples},
                      {"frames_rendered", job.frames_rendered},
                      {"frames_skipped", job.frames_skipped},
                      {"seconds",
                       {{"load", read_seconds + job.setup_seconds},
                        {"visibility", job.visibility.seconds},
                        {"prepare", job.prepare_seconds},
                        {"render", job.render_seconds},
                        {"sampling", job.sampling_seconds + job.look_seconds},
                        {"looking", job.look_seconds},
                        {"denoise", job.denoise_seconds},
                        {"total", total_seconds}}},
                      {"shadow_rays", job.shadow_rays},
                      {"bounce_rays", job.bounce_rays},
                      {"visibility", job.visibility},
                      {"guiding", {{"enabled", job.guided}, {"bytes", job.learned_bytes}}},
                      {"irradiance",
                       {{"surfels", job.irradiance.surfels},
                        {"gathered", job.irradiance.gathered},
                        {"from_cache", job.irradiance.from_cache}}},
                      {"peak_memory_bytes", peak_memory_bytes()}});
}

}  // namespace lamplight
