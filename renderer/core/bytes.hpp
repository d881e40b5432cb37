#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace lamplight {

/// Bytes that follow one another but lie apart, so that a large whole need not be copied together.
using ByteParts = std::span<const std::span<const std::byte>>;

inline std::vector<std::byte> join(ByteParts parts) {
    std::vector<std::byte> whole;
    for (const auto part : parts) whole.insert(whole.end(), part.begin(), part.end());
    return whole;
}

}  // namespace lamplight
