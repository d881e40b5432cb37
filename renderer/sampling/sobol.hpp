/// Owen-scrambled Sobol points in 2D, shuffled apart for each further pair of dimensions.
/// After Burley, "Practical Hash-based Owen Scrambling" (2020).
#pragma once

#include <array>

#include "core/math.hpp"
#include "simd/float8.hpp"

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

/// Owen's scramble of a number that is given with its bits reversed. Each step lets a bit change only
/// the bits above it (Laine and Karras).
template <typename Bits>
[[gnu::always_inline]] inline Bits scramble_reversed(Bits x, std::uint32_t seed) {
    x ^= x * 0x3D20ADEA;
    x += seed;
    x *= seed >> 16 | 1;
    x ^= x * 0x05526C56;
    x ^= x * 0x53A22864;
    return reverse_bits(x);
}

/// Point `index` of the sequence that `key` names, in 24-bit fixed point.
template <typename Bits>
[[gnu::always_inline]] inline std::pair<Bits, Bits> sobol_bits(Bits index, std::uint64_t key) {
    const Bits x = scramble_reversed(reverse_bits(index), static_cast<std::uint32_t>(key));
    // The second dimension's matrix is Pascal's triangle modulo 2.
    Bits y = x ^ x >> 16;
    y ^= y >> 8 & 0x00FF00FF;
    y ^= y >> 4 & 0x0F0F0F0F;
    y ^= y >> 2 & 0x33333333;
    y ^= y >> 1 & 0x55555555;
    return {scramble_reversed(x, static_cast<std::uint32_t>(key >> 32)) >> 8,
            scramble_reversed(y, static_cast<std::uint32_t>(key * 0x9E3779B97F4A7C15 >> 32)) >> 8};
}

inline vec2 sobol(std::uint32_t index, std::uint64_t key) {
    const auto [x, y] = sobol_bits(index, key);
    return vec2{x, y} * 0x1p-24F;
}

/// The random numbers of a run of consecutive samples, one a lane. A dimension is drawn for eight lanes
/// at once, when one of them first asks for it.
class RunSampler {
public:
    static constexpr int lanes = 16;
    /// Where a path is split, lane `i + branch * lanes` has a sequence of its own for each branch.
    static constexpr int branches = 4;

    void start(std::uint64_t key, std::uint32_t first_sample) {
        key_ = key;
        first_ = first_sample;
        drawn_ = {};
    }

    vec2 get(int lane, std::uint32_t dimension) {
        if (dimension >= table_.size()) return get_alone(lane, dimension);
        if ((drawn_[lane / 8] >> dimension & 1) == 0) draw(lane / 8, dimension);
        const Pairs& pairs = table_[dimension][lane / 8];
        return {pairs.x[lane % 8], pairs.y[lane % 8]};
    }
    /// The same numbers, for a dimension that few lanes use.
    vec2 get_alone(int lane, std::uint64_t dimension) const {
        return sobol(first_ + lane % lanes, key_of(lane / lanes, dimension));
    }

private:
    struct Pairs {
        simd::Float8 x;
        simd::Float8 y;
    };

    std::uint64_t key_of(int branch, std::uint64_t dimension) const { return mix(key_ + branch, dimension); }
    void draw(int block, std::uint32_t dimension);

    std::uint64_t key_ = 0;
    std::uint32_t first_ = 0;
    std::array<std::uint64_t, branches * lanes / 8> drawn_{};
    std::array<std::array<Pairs, branches * lanes / 8>, 64> table_;
};

}  // namespace lamplight
