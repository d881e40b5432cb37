#pragma once

#include <filesystem>
#include <string_view>

#include "core/bytes.hpp"

namespace lamplight {

/// Makes the folder of `file` if it is missing, and throws `InputError` unless `file` could be written.
/// Call it before long work.
void prepare_output(const std::filesystem::path& file);

/// Replaces `file` in one step: readers, and a later run after a crash, find the old content or the new.
/// Throws `std::runtime_error`, leaving the old content, if the disk is full.
void write_atomically(const std::filesystem::path& file, ByteParts content);

inline void write_atomically(const std::filesystem::path& file, std::string_view content) {
    const auto bytes = std::as_bytes(std::span{content});
    write_atomically(file, ByteParts{&bytes, 1});
}

/// Whether any thread is in the middle of replacing a file.
bool is_writing();

/// For a process that is about to end: removes the temporary files of the writes under way, and makes any
/// later write wait for ever.
void abandon_writes();

}  // namespace lamplight
