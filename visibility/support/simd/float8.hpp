/// Eight floats at a time, in the compiler's vector extension. Not installed.
#pragma once

#include <cmath>
#include <cstdint>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "simd/dispatch.hpp"

namespace lamplight::simd {

// The alignment is stated because it would otherwise differ between the two versions of a function.
using Float8 = float __attribute__((vector_size(32), aligned(16)));
using Mask8 = std::int32_t __attribute__((vector_size(32), aligned(16)));

/// `std::array` would drop that alignment.
template <std::size_t N>
struct Rows {
    Float8 rows[N];  // NOLINT(modernize-avoid-c-arrays)

    Float8& operator[](std::size_t i) { return rows[i]; }
    const Float8& operator[](std::size_t i) const { return rows[i]; }
};

[[gnu::always_inline]] inline Float8 max(const Float8& a, const Float8& b) {
    return a > b ? a : b;
}

[[gnu::always_inline]] inline Float8 min(const Float8& a, const Float8& b) {
    return a < b ? a : b;
}

[[gnu::always_inline]] inline Float8 sqrt(const Float8& a) {
    Float8 root;
#pragma GCC unroll 8
    for (int i = 0; i < 8; ++i) root[i] = std::sqrt(a[i]);
    return root;
}

[[gnu::always_inline]] inline Float8 positive(const Float8& a) {
    return max(a, Float8{});
}

[[gnu::always_inline]] inline Float8 abs(const Float8& a) {
    return reinterpret_cast<Float8>(reinterpret_cast<Mask8>(a) & 0x7FFFFFFF);
}

/// Bit i is set where lane i is true.
[[gnu::always_inline]] inline unsigned bits(const Mask8& mask) {
#ifdef __SSE2__
    const auto lanes = reinterpret_cast<Float8>(mask);
    return _mm_movemask_ps(__builtin_shufflevector(lanes, lanes, 0, 1, 2, 3)) |
           _mm_movemask_ps(__builtin_shufflevector(lanes, lanes, 4, 5, 6, 7)) << 4;
#else
    unsigned result = 0;
    for (int i = 0; i < 8; ++i) result |= (mask[i] & 1U) << i;
    return result;
#endif
}

/// Zeroes the lanes whose bits are clear.
[[gnu::always_inline]] inline Float8 keep(const Float8& a, unsigned lanes) {
    return (Mask8{1, 2, 4, 8, 16, 32, 64, 128} & static_cast<std::int32_t>(lanes)) != 0 ? a : Float8{};
}

/// Lane i becomes the sum of lanes 0 to i.
[[gnu::always_inline]] inline Float8 running_sum(const Float8& a) {
    Float8 sum = a + __builtin_shufflevector(a, Float8{}, 8, 0, 1, 2, 8, 4, 5, 6);
    sum += __builtin_shufflevector(sum, Float8{}, 8, 8, 0, 1, 8, 8, 4, 5);
    return sum + __builtin_shufflevector(sum, Float8{}, 8, 8, 8, 8, 3, 3, 3, 3);
}

[[gnu::always_inline]] inline float greatest(const Float8& a) {
    Float8 most = max(a, __builtin_shufflevector(a, a, 4, 5, 6, 7, 0, 1, 2, 3));
    most = max(most, __builtin_shufflevector(most, most, 2, 3, 0, 1, 2, 3, 0, 1));
    return most[0] > most[1] ? most[0] : most[1];
}

/// Eight points or directions.
struct Vec3x8 {
    Float8 x{};
    Float8 y{};
    Float8 z{};

    template <typename Vec3>
    void set(int lane, const Vec3& v) {
        x[lane] = static_cast<float>(v.x);
        y[lane] = static_cast<float>(v.y);
        z[lane] = static_cast<float>(v.z);
    }
    template <typename Vec3>
    [[gnu::always_inline]] Vec3 get(int lane) const {
        return {x[lane], y[lane], z[lane]};
    }
    template <typename Vec3>
    [[gnu::always_inline]] Vec3x8 minus(const Vec3& v) const {
        return {x - v.x, y - v.y, z - v.z};
    }
    template <typename Vec3>
    [[gnu::always_inline]] Float8 dot(const Vec3& v) const {
        return x * v.x + y * v.y + z * v.z;
    }
    [[gnu::always_inline]] Vec3x8 absolute() const { return {abs(x), abs(y), abs(z)}; }
};

}  // namespace lamplight::simd
