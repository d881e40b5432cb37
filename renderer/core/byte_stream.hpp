#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <span>
#include <stdexcept>
#include <vector>

namespace lamplight {

/// Values as they lie in memory. An array is its length and its items.
struct ByteWriter {
    std::vector<std::byte> bytes;

    template <typename T>
    void value(const T& item) {
        append(std::as_bytes(std::span{&item, 1}));
    }
    template <typename Range>
    void array(const Range& items) {
        value(std::uint64_t{items.size()});
        append(std::as_bytes(std::span{items}));
    }
    void append(std::span<const std::byte> more) { std::ranges::copy(more, std::back_inserter(bytes)); }
};

/// Throws `std::invalid_argument` at the end of the bytes.
struct ByteReader {
    std::span<const std::byte> bytes;

    template <typename T>
    T value() {
        return take<T>(1)[0];
    }
    template <typename T>
    std::vector<T> array() {
        return take<T>(value<std::uint64_t>());
    }
    template <typename T>
    std::vector<T> take(std::uint64_t count) {
        if (count > bytes.size() / sizeof(T)) throw std::invalid_argument{"cut off"};
        std::vector<T> items(count);
        if (count > 0) std::memcpy(static_cast<void*>(items.data()), bytes.data(), count * sizeof(T));
        bytes = bytes.subspan(count * sizeof(T));
        return items;
    }
};

}  // namespace lamplight
