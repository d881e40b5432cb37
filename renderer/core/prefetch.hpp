#pragma once

#include <span>

namespace lamplight {

/// Asks for items that are wanted soon, and are seldom in the processor's cache.
template <typename T>
[[gnu::always_inline]] inline void prefetch(std::span<const T> items) {
    constexpr std::size_t cache_line = 64;
    const std::span<const std::byte> bytes = std::as_bytes(items);
    for (std::size_t i = 0; i < bytes.size(); i += cache_line) __builtin_prefetch(&bytes[i]);
    if (!bytes.empty()) __builtin_prefetch(&bytes.back());
}

}  // namespace lamplight
