#pragma once

#include <filesystem>
#include <span>
#include <vector>

#include "scene/scene.hpp"

namespace lamplight {

/// One of `count` parts of a batch; `index` counts from 1.
struct Shard {
    int index = 1;
    int count = 1;
};

/// The shard's part of `ranges`, which must not overlap. Shards take turns, so all share a costly shot.
std::vector<int> list_frames(std::span<const FrameRange> ranges, Shard shard = {});

/// With `####` in place of printf's `%04d`, and so on, in the file's name.
std::filesystem::path with_hashes(const std::filesystem::path& pattern);

/// Whether the file's name, not its folder's, has a `#`.
bool is_numbered(const std::filesystem::path& pattern);

/// With the frame number, padded with zeros, in place of each run of `#` in the file's name.
std::filesystem::path frame_path(const std::filesystem::path& pattern, int frame);

}  // namespace lamplight
