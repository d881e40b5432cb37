#pragma once

#include <string>

#include "batch/job.hpp"

namespace lamplight {

/// The most memory that this process has held.
std::uint64_t peak_memory_bytes();

/// The content of the `--stats` file.
std::string statistics_json(const JobStatistics& job, double read_seconds, double total_seconds);

}  // namespace lamplight
