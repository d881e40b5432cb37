/// From an image's stored values to linear RGBA, for loops that should ask only once how it is stored.
#pragma once

#include <bit>

#include "scene/image.hpp"

namespace lamplight {

using Texel = float __attribute__((vector_size(16)));

/// The linear value of each sRGB code of that type.
template <typename Code>
const float* srgb_table() {
    static const std::vector<float> table = [] {
        constexpr std::size_t greatest = std::numeric_limits<Code>::max();
        std::vector<float> values(greatest + 1);
        for (std::size_t code = 0; code <= greatest; ++code) {
            const double v = static_cast<double>(code) / greatest;
            values[code] = static_cast<float>(v <= 0.04045 ? v / 12.92 : std::pow((v + 0.055) / 1.055, 2.4));
        }
        return values;
    }();
    return table.data();
}

template <typename T, bool srgb>
class TexelFetch {
public:
    TexelFetch(const Image& image, const std::vector<T>& values)
        : values_{values.data()}, width_{static_cast<std::size_t>(image.size.x)}, channels_{image.channels} {
        if constexpr (srgb) table_ = srgb_table<T>();
    }

    [[gnu::always_inline]] Texel operator()(int x, int y) const {
        const T* stored = values_ + channels_ * (y * width_ + x);
        const T alpha = channels_ % 2 == 0 ? stored[channels_ - 1] : one;
        const int step = channels_ > 2 ? 1 : 0;
        if constexpr (srgb) {
            return Texel{table_[stored[0]], table_[stored[step]], table_[stored[step + step]],
                         static_cast<float>(alpha) / one};
        } else if constexpr (std::is_integral_v<T>) {
            using Codes = int __attribute__((vector_size(16)));
            return __builtin_convertvector((Codes{stored[0], stored[step], stored[step + step], alpha}),
                                           Texel) /
                   float{one};
        } else {
            return Texel{stored[0], stored[step], stored[step + step], alpha};
        }
    }

private:
    static constexpr T one = std::is_integral_v<T> ? std::numeric_limits<T>::max() : 1;

    const T* values_;
    std::size_t width_;
    int channels_;
    const float* table_ = nullptr;
};

/// Calls `use` with the `TexelFetch` of an image that has an array filled.
template <typename Use>
[[gnu::always_inline]] inline auto with_texel_fetch(const Image& image, bool srgb, Use use) {
    if (!image.bytes.empty())
        return srgb ? use(TexelFetch<std::uint8_t, true>{image, image.bytes})
                    : use(TexelFetch<std::uint8_t, false>{image, image.bytes});
    if (!image.shorts.empty())
        return srgb ? use(TexelFetch<std::uint16_t, true>{image, image.shorts})
                    : use(TexelFetch<std::uint16_t, false>{image, image.shorts});
    return use(TexelFetch<float, false>{image, image.floats});
}

}  // namespace lamplight
