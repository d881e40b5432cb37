#pragma once

#include <span>
#include <vector>

#include "sampling/sobol.hpp"

namespace lamplight {

/// The random numbers of one sample. Samples with one key and consecutive indices are stratified together.
/// Each decision forks a sequence of its own, so no number depends on the order in which work is done.
struct Sequence {
    std::uint32_t key = 0;
    std::uint32_t index = 0;

    static Sequence of(std::uint64_t seed, std::uint32_t index) {
        return {static_cast<std::uint32_t>(seed >> 32), index};
    }

    template <typename Salt>
    Sequence fork(Salt salt) const {
        return {rehash(key, static_cast<std::uint32_t>(salt)), index};
    }

    /// Those of an aligned run of 2, 4, 8... samples are evenly spaced.
    float number() const {
        return static_cast<float>((scramble_upwards(reverse_bits(index), key) + rehash(key, 0)) >> 8) *
               0x1p-24F;
    }
    vec2 point() const {
        const auto [x, y] = point_bits(key, index);
        return vec2{x, y} * 0x1p-24F;
    }

    template <typename Bits>
    [[gnu::always_inline]] static Bits rehash(Bits x, std::uint32_t salt) {
        x += (salt + 1) * 0x9E3779B9;
        x = (x ^ x >> 16) * 0x7FEB352D;
        x = (x ^ x >> 15) * 0x846CA68B;
        return x ^ x >> 16;
    }
    template <typename Bits>
    [[gnu::always_inline]] static std::pair<Bits, Bits> point_bits(Bits key, Bits index) {
        return sobol_bits(index, key, rehash(key, 0), rehash(key, 1));
    }
};

/// `Sequence::point` for a whole queue, eight at a time.
class PointBatch {
public:
    /// One for each of `items`. They are valid until the next call.
    template <typename Items, typename SequenceOf>
    std::span<const vec2> draw(const Items& items, SequenceOf sequence_of) {
        sequences_.resize((items.size() + 7) / 8 * 8);
        for (std::size_t i = 0; i < items.size(); ++i) sequences_[i] = sequence_of(items[i]);
        fill();
        return std::span{points_}.first(items.size());
    }

private:
    void fill();

    std::vector<Sequence> sequences_;
    std::vector<vec2> points_;
};

}  // namespace lamplight
