#include "core/cpu_quota.hpp"

#include <charconv>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <string>

namespace lamplight {
namespace {

/// 0 where there is no limit.
double quota_of(const std::filesystem::path& group) {
    double quota = 0;
    double period = 0;
    if (std::ifstream{group / "cpu.max"} >> quota >> period) return quota / period;
    const bool found = std::ifstream{group / "cpu.cfs_quota_us"} >> quota &&
                       std::ifstream{group / "cpu.cfs_period_us"} >> period;
    return found ? quota / period : 0;
}

}  // namespace

std::optional<int> cpu_quota(const std::filesystem::path& root) {
    std::optional<int> least;
    const auto obey = [&](double processors) {
        if (processors > 0 && processors < least.value_or(1 << 20))
            least = static_cast<int>(std::ceil(processors));
    };

    // Its lines read "id:controllers:path". A limit on any group above ours holds too.
    std::ifstream groups{root / "proc/self/cgroup"};
    for (std::string id, controllers, path; std::getline(groups, id, ':') &&
                                            std::getline(groups, controllers, ':') &&
                                            std::getline(groups, path);) {
        if (!controllers.empty() && ("," + controllers + ",").find(",cpu,") == std::string::npos) continue;
        std::filesystem::path group = root / "sys/fs/cgroup" / (controllers.empty() ? "" : "cpu");
        obey(quota_of(group));
        for (const std::filesystem::path& step : std::filesystem::path{path}.relative_path())
            obey(quota_of(group /= step));
    }
    for (const char* name : {"SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"}) {
        const char* value = std::getenv(name);
        const std::string_view text = value != nullptr ? value : "";
        int count = 0;
        if (std::from_chars(text.begin(), text.end(), count).ptr == text.end()) obey(count);
    }
    return least;
}

}  // namespace lamplight
