#pragma once

#include <cstdint>
#include <cstring>
#include <span>
#include <stdexcept>
#include <vector>

#include "core/bytes.hpp"

namespace lamplight {

/// Values as they lie in memory. An array is its length and its items. Those are not copied, as a city's take
/// gigabytes, so they must outlive the writer.
class ByteWriter {
public:
    template <typename T>
    void value(const T& item) {
        const auto bytes = std::as_bytes(std::span{&item, 1});
        parts_.emplace_back(values_.emplace_back(bytes.begin(), bytes.end()));
    }
    template <typename Range>
    void array(const Range& items) {
        value(std::uint64_t{items.size()});
        parts_.push_back(std::as_bytes(std::span{items}));
    }

    ByteParts parts() const { return parts_; }

private:
    std::vector<std::vector<std::byte>> values_;
    std::vector<std::span<const std::byte>> parts_;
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
