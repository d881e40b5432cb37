#include "scene/texture.hpp"

#include <array>
#include <bit>

namespace lamplight {
namespace {

float decode_srgb(double v) noexcept {
    return static_cast<float>(v <= 0.04045 ? v / 12.92 : std::pow((v + 0.055) / 1.055, 2.4));
}

const std::array<float, 256> srgb_to_linear = []() noexcept {
    std::array<float, 256> table{};
    for (int i = 0; i < 256; ++i) table[i] = decode_srgb(i / 255.0);
    return table;
}();

constexpr std::array<float, 256> to_unit = [] {
    std::array<float, 256> table{};
    for (int i = 0; i < 256; ++i) table[i] = static_cast<float>(i) / 255;
    return table;
}();

/// `i` lies within a texel of the range that `reduce` leaves.
int wrap(int i, int size, Wrap mode) {
    if (mode != Wrap::repeat) return std::clamp(i, 0, size - 1);
    return i < 0 ? size - 1 : (i < size ? i : 0);
}

/// The coordinate from 0 to 1 that addresses the same.
float reduce(float t, Wrap mode) {
    if (!(std::abs(t) < 1e9F)) return mode == Wrap::clamp && t > 0 ? 1 : 0;
    if (mode == Wrap::clamp) return std::clamp(t, 0.0F, 1.0F);
    const int whole = static_cast<int>(t) - static_cast<int>(t < 0);
    const float part = t - static_cast<float>(whole);
    return mode == Wrap::mirror && whole % 2 != 0 ? 1 - part : part;
}

using Float4 = float __attribute__((vector_size(16)));

template <typename T, typename Decode>
[[gnu::always_inline]] inline Float4 spread(const T* values, int channels, float unit, Decode decode) {
    const float alpha = channels % 2 == 0 ? static_cast<float>(values[channels - 1]) / unit : 1;
    if (channels > 2) return Float4{decode(values[0]), decode(values[1]), decode(values[2]), alpha};
    const float grey = decode(values[0]);
    return Float4{grey, grey, grey, alpha};
}

Float4 fetch_deep(const Image& image, std::size_t i, bool srgb) {
    if (!image.floats.empty()) return spread(&image.floats[i], image.channels, 1, [](float v) { return v; });
    return spread(&image.shorts[i], image.channels, 65535, [srgb](std::uint16_t v) {
        return srgb ? decode_srgb(v / 65535.0) : static_cast<float>(v) / 65535;
    });
}

[[gnu::always_inline]] inline Float4 fetch(const Image& image, int x, int y, bool srgb) {
    const std::size_t i = image.channels * (static_cast<std::size_t>(y) * image.size.x + x);
    if (image.bytes.empty()) return fetch_deep(image, i, srgb);
    const std::array<float, 256>& table = srgb ? srgb_to_linear : to_unit;
    return spread(&image.bytes[i], image.channels, 255, [&](std::uint8_t v) { return table[v]; });
}

}  // namespace

vec4 texel(const Image& image, ivec2 position, bool srgb) {
    return std::bit_cast<vec4>(fetch(image, position.x, position.y, srgb));
}

vec4 sample_texture(const Texture& texture, const Image& image, vec2 uv) {
    uv = texture.transform * vec3{uv, 1};
    const vec2 p = vec2{reduce(uv.x, texture.wrap_u), reduce(uv.y, texture.wrap_v)} * vec2{image.size};
    if (texture.nearest) return texel(image, glm::min(ivec2{p}, image.size - 1), texture.srgb);

    const ivec2 upper{p + 0.5F};
    const vec2 t = p + 0.5F - vec2{upper};
    const int left = wrap(upper.x - 1, image.size.x, texture.wrap_u);
    const int right = wrap(upper.x, image.size.x, texture.wrap_u);
    const int top = wrap(upper.y - 1, image.size.y, texture.wrap_v);
    const int bottom = wrap(upper.y, image.size.y, texture.wrap_v);
    const auto between = [](const Float4& a, const Float4& b, float share) { return a + (b - a) * share; };
    return std::bit_cast<vec4>(between(
        between(fetch(image, left, top, texture.srgb), fetch(image, right, top, texture.srgb), t.x),
        between(fetch(image, left, bottom, texture.srgb), fetch(image, right, bottom, texture.srgb), t.x),
        t.y));
}

}  // namespace lamplight
