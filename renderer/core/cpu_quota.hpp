#pragma once

#include <filesystem>
#include <optional>

namespace lamplight {

/// The processors that the process's control groups and Slurm job let it keep busy, rounded up. oneTBB knows
/// only the affinity mask. `root` is that of the file system.
std::optional<int> cpu_quota(const std::filesystem::path& root = "/");

}  // namespace lamplight
