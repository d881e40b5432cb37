#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <type_traits>

#include "core/bytes.hpp"

namespace lamplight {

/// A running 128-bit content hash (XXH3), for cache keys and checksums.
class Digest {
public:
    Digest& add_bytes(std::span<const std::byte> bytes);
    /// The same as `add_bytes` of the whole.
    Digest& add_parts(ByteParts parts);

    /// `T` must have no padding.
    template <typename T>
    Digest& add(const T& value) {
        static_assert(std::is_trivially_copyable_v<T>);
        return add_bytes(std::as_bytes(std::span{&value, 1}));
    }
    template <typename Range>
    Digest& add_all(const Range& values) {
        return add_bytes(std::as_bytes(std::span{values}));
    }

    std::string hex() const;
    bool operator==(const Digest&) const = default;

private:
    Digest& chain(std::uint64_t low, std::uint64_t high);

    std::array<std::uint64_t, 2> state_{};
};

}  // namespace lamplight
