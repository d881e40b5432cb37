#include "scene/frames.hpp"

#include <charconv>

#include <fmt/core.h>

#include "core/error.hpp"

namespace lamplight {
namespace {

std::optional<int> parse_frame(std::string_view text) {
    while (text.starts_with(' ')) text.remove_prefix(1);
    while (text.ends_with(' ')) text.remove_suffix(1);
    int frame = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), frame);
    if (error != std::errc{} || end != text.end() || frame < 0 || frame > max_frame) return std::nullopt;
    return frame;
}

FrameRange parse_range(std::string_view text) {
    const std::size_t dash = text.find('-');
    const auto first = parse_frame(text.substr(0, dash));
    const auto last = dash == std::string_view::npos ? first : parse_frame(text.substr(dash + 1));
    if (!first || !last) {
        throw InputError{fmt::format(
            R"("{}" is not a frame or a range of frames; write numbers from 0 to {}, as in "1-48,60")", text,
            max_frame)};
    }
    if (*last < *first) {
        throw InputError{fmt::format(R"(the range "{}" runs backwards; write "{}-{}")", text, *last, *first)};
    }
    return {*first, *last};
}

}  // namespace

std::vector<FrameRange> parse_frame_ranges(std::string_view text) {
    std::vector<FrameRange> ranges;
    for (std::size_t start = 0; start <= text.size();) {
        const std::size_t comma = std::min(text.find(',', start), text.size());
        ranges.push_back(parse_range(text.substr(start, comma - start)));
        start = comma + 1;
    }
    std::sort(ranges.begin(), ranges.end(), [](FrameRange a, FrameRange b) { return a.first < b.first; });

    std::vector<FrameRange> merged;
    for (const FrameRange& range : ranges) {
        if (merged.empty() || range.first > merged.back().last + 1) merged.push_back(range);
        merged.back().last = std::max(merged.back().last, range.last);
    }
    return merged;
}

}  // namespace lamplight
