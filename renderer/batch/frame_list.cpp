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

std::filesystem::path with_hashes(const std::filesystem::path& pattern) {
    std::string name = pattern.filename().string();
    for (std::size_t first = 0; (first = name.find('%', first)) != std::string::npos; ++first) {
        const std::size_t last = name.find_first_not_of("0123456789", first + 1);
        if (last == std::string::npos || name[last] != 'd' || last - first > 3) continue;
        // "a%20dog" is a URL's spelling of a space.
        if (last - first == 3 && name[first + 1] != '0') continue;
        const int digits = last == first + 1 ? 1 : std::max(name[last - 1] - '0', 1);
        name.replace(first, last + 1 - first, digits, '#');
    }
    return pattern.parent_path() / name;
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
