/// Owen-scrambled Sobol points in 2D, shuffled apart for each further pair of dimensions.
/// After Burley, "Practical Hash-based Owen Scrambling" (2020).
#pragma once

#include <cstdint>
#include <utility>

#include "core/math.hpp"

namespace lamplight {

/// The largest float below 1.
inline constexpr float almost_one = 0x1.fffffep-1F;

/// True with that chance. Leaves `u` uniform, for further use.
inline bool decide(float& u, float chance) {
    const bool taken = u < chance;
    u = std::min(taken ? u / chance : (u - chance) / (1 - chance), almost_one);
    return taken;
}

/// Joins two keys into a well-mixed one (the finaliser of SplitMix64).
inline std::uint64_t mix(std::uint64_t key, std::uint64_t other) {
    std::uint64_t x = key + (other + 1) * 0x9E3779B97F4A7C15;
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9;
    x = (x ^ x >> 27) * 0x94D049BB133111EB;
    return x ^ x >> 31;
}

/// `Bits` is a 32-bit word or a vector of them.
template <typename Bits>
[[gnu::always_inline]] inline Bits reverse_bits(Bits x) {
    x = x << 16 | x >> 16;
    x = (x & 0x00FF00FF) << 8 | (x >> 8 & 0x00FF00FF);
    x = (x & 0x0F0F0F0F) << 4 | (x >> 4 & 0x0F0F0F0F);
    x = (x & 0x33333333) << 2 | (x >> 2 & 0x33333333);
    return (x & 0x55555555) << 1 | (x >> 1 & 0x55555555);
}

/// Lets each bit change only the bits above it (Laine and Karras). On a number with its bits reversed, that
/// is Owen's scramble.
template <typename Bits>
[[gnu::always_inline]] inline Bits scramble_upwards(Bits x, const Bits& seed) {
    x ^= x * 0x3D20ADEA;
    x += seed;
    x *= seed >> 16 | 1;
    x ^= x * 0x05526C56;
    return x ^ x * 0x53A22864;
}

/// Point `index` in 24-bit fixed point. The seeds shuffle the order, and scramble either coordinate.
template <typename Bits>
[[gnu::always_inline]] inline std::pair<Bits, Bits> sobol_bits(Bits index, Bits shuffle, Bits x_seed,
                                                               Bits y_seed) {
    const Bits x = reverse_bits(scramble_upwards(reverse_bits(index), shuffle));
    // The second dimension's matrix is Pascal's triangle modulo 2.
    Bits y = x ^ x >> 16;
    y ^= y >> 8 & 0x00FF00FF;
    y ^= y >> 4 & 0x0F0F0F0F;
    y ^= y >> 2 & 0x33333333;
    y ^= y >> 1 & 0x55555555;
    return {reverse_bits(scramble_upwards(x, x_seed)) >> 8, reverse_bits(scramble_upwards(y, y_seed)) >> 8};
}

/// Point `index` of the sequence that `key` names.
inline vec2 sobol(std::uint32_t index, std::uint64_t key) {
    const auto [x, y] = sobol_bits<std::uint32_t>(index, key, key >> 32, key * 0x9E3779B97F4A7C15 >> 32);
    return vec2{x, y} * 0x1p-24F;
}

/// A uniform number that `key` names.
inline float uniform(std::uint64_t key) {
    return static_cast<float>(key >> 40) * 0x1p-24F;
}

}  // namespace lamplight
