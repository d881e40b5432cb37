#include "batch/frame_list.hpp"

#include <fmt/core.h>

namespace lamplight {

std::vector<int> list_frames(std::span<const FrameRange> ranges, Shard shard) {
    std::vector<int> frames;
    int turn = 0;
    for (const FrameRange& range : ranges) {
        for (int frame = range.first; frame <= range.last; ++frame) {
            if (turn++ % shard.count == shard.index - 1) frames.push_back(frame);
        }
    }
    return frames;
}

bool is_numbered(const std::filesystem::path& pattern) {
    return pattern.filename().string().find('#') != std::string::npos;
}

std::filesystem::path frame_path(const std::filesystem::path& pattern, int frame) {
    std::string name = pattern.filename().string();
    for (std::size_t first = 0; (first = name.find('#')) != std::string::npos;) {
        const std::size_t digits = std::min(name.find_first_not_of('#', first), name.size()) - first;
        name.replace(first, digits, fmt::format("{:0{}}", frame, digits));
    }
    return pattern.parent_path() / name;
}

}  // namespace lamplight
