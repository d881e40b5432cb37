#include "sampling/sobol.hpp"

#include <span>

namespace lamplight {

void RunSampler::draw(int branch, std::uint32_t dimension) {
    simd::dispatch([&] {
        using Bits8 = std::uint32_t __attribute__((vector_size(32)));
        const auto to_float = [](const Bits8& bits) {
            return __builtin_convertvector(reinterpret_cast<simd::Mask8>(bits), simd::Float8) * 0x1p-24F;
        };
        const std::uint64_t key = key_of(branch, dimension);
        Bits8 index = Bits8{0, 1, 2, 3, 4, 5, 6, 7} + first_;
        for (Pairs& pairs : std::span{table_[dimension]}.subspan(branch * lanes / 8, lanes / 8)) {
            const auto [x, y] = sobol_bits(index, key);
            pairs = {to_float(x), to_float(y)};
            index += 8;
        }
        drawn_[branch] |= std::uint64_t{1} << dimension;
    });
}

}  // namespace lamplight
