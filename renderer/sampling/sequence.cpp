#include "sampling/sequence.hpp"

#include <cstring>

#include "simd/float8.hpp"

namespace lamplight {

void PointBatch::fill() {
    points_.resize(sequences_.size());
    simd::dispatch([&] {
        using Bits8 = std::uint32_t __attribute__((vector_size(32)));
        const auto to_float = [](const Bits8& bits) {
            return __builtin_convertvector(reinterpret_cast<simd::Mask8>(bits), simd::Float8) * 0x1p-24F;
        };
        for (std::size_t first = 0; first < sequences_.size(); first += 8) {
            Bits8 a;
            Bits8 b;
            std::memcpy(&a, &sequences_[first], sizeof a);
            std::memcpy(&b, &sequences_[first + 4], sizeof b);
            // These orders keep each half of a vector to itself, which is quickest.
            const auto [x, y] =
                Sequence::point_bits<Bits8>(__builtin_shufflevector(a, b, 0, 2, 8, 10, 4, 6, 12, 14),
                                            __builtin_shufflevector(a, b, 1, 3, 9, 11, 5, 7, 13, 15));
            const simd::Rows<2> pairs{{to_float(__builtin_shufflevector(x, y, 0, 8, 1, 9, 4, 12, 5, 13)),
                                       to_float(__builtin_shufflevector(x, y, 2, 10, 3, 11, 6, 14, 7, 15))}};
            std::memcpy(static_cast<void*>(&points_[first]), &pairs, sizeof pairs);
        }
    });
}

}  // namespace lamplight
