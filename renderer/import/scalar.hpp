#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <limits>

namespace lamplight {

/// The number types of binary model files.
enum class Scalar { int8, uint8, int16, uint16, int32, uint32, int64, uint64, float32, float64 };

/// Calls `use` with a zero of the type.
template <typename Use>
auto with_type(Scalar type, Use use) {
    switch (type) {
        case Scalar::int8:
            return use(std::int8_t{});
        case Scalar::uint8:
            return use(std::uint8_t{});
        case Scalar::int16:
            return use(std::int16_t{});
        case Scalar::uint16:
            return use(std::uint16_t{});
        case Scalar::int32:
            return use(std::int32_t{});
        case Scalar::uint32:
            return use(std::uint32_t{});
        case Scalar::int64:
            return use(std::int64_t{});
        case Scalar::uint64:
            return use(std::uint64_t{});
        case Scalar::float32:
            return use(float{});
        case Scalar::float64:
            break;
    }
    return use(double{});
}

inline std::size_t size_of(Scalar type) {
    return with_type(type, [](auto zero) { return sizeof zero; });
}

/// The value that stands for 1 in a normalised attribute.
inline double full_scale(Scalar type) {
    return with_type(type, []<typename T>(T) {
        return std::is_integral_v<T> ? static_cast<double>(std::numeric_limits<T>::max()) : 1.0;
    });
}

inline double read_scalar(const char* bytes, Scalar type, std::endian order = std::endian::little) {
    return with_type(type, [&]<typename T>(T) {
        std::array<char, sizeof(T)> raw{};
        std::copy_n(bytes, raw.size(), raw.begin());
        if (order != std::endian::native) std::reverse(raw.begin(), raw.end());
        return static_cast<double>(std::bit_cast<T>(raw));
    });
}

}  // namespace lamplight
