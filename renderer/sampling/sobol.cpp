#include "sampling/sobol.hpp"

namespace lamplight {

void RunSampler::draw(int block, std::uint32_t dimension) {
    simd::dispatch([&] {
        using Bits8 = std::uint32_t __attribute__((vector_size(32)));
        const auto to_float = [](const Bits8& bits) {
            return __builtin_convertvector(reinterpret_cast<simd::Mask8>(bits), simd::Float8) * 0x1p-24F;
        };
        const Bits8 index = Bits8{0, 1, 2, 3, 4, 5, 6, 7} + (first_ + 8 * block % lanes);
        const auto [x, y] = sobol_bits(index, key_of(8 * block / lanes, dimension));
        table_[dimension][block] = {to_float(x), to_float(y)};
        drawn_[block] |= std::uint64_t{1} << dimension;
    });
}

}  // namespace lamplight
