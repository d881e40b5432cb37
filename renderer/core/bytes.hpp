#pragma once

#include <cstddef>
#include <span>

namespace lamplight {

/// Bytes that follow one another but lie apart, so that a large whole need not be copied together.
using ByteParts = std::span<const std::span<const std::byte>>;

}  // namespace lamplight
