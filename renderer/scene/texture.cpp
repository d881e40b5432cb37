#include "scene/texture.hpp"

#include <array>

namespace lamplight {
namespace {

const std::array<float, 256> srgb_to_linear = []() noexcept {
    std::array<float, 256> table{};
    for (int i = 0; i < 256; ++i) {
        const double v = i / 255.0;
        table[i] = static_cast<float>(v <= 0.04045 ? v / 12.92 : std::pow((v + 0.055) / 1.055, 2.4));
    }
    return table;
}();

int wrap(int i, int size, Wrap mode) {
    if (mode == Wrap::clamp) return std::clamp(i, 0, size - 1);
    const int period = mode == Wrap::mirror ? 2 * size : size;
    i %= period;
    if (i < 0) i += period;
    return i < size ? i : period - 1 - i;
}

/// Brings a coordinate near the unit square without changing what it addresses, so that it fits an int.
float reduce(float t, Wrap mode) {
    if (!std::isfinite(t)) return 0;
    return mode == Wrap::clamp ? std::clamp(t, 0.0F, 1.0F) : t - 2 * std::floor(t / 2);
}

}  // namespace

vec4 texel(const Image& image, ivec2 position, bool srgb) {
    const std::size_t i = 4 * (static_cast<std::size_t>(position.y) * image.size.x + position.x);
    if (!image.floats.empty()) {
        return {image.floats[i], image.floats[i + 1], image.floats[i + 2], image.floats[i + 3]};
    }
    const std::uint8_t* b = &image.bytes[i];
    if (!srgb) return vec4{b[0], b[1], b[2], b[3]} / 255.0F;
    return {srgb_to_linear[b[0]], srgb_to_linear[b[1]], srgb_to_linear[b[2]], static_cast<float>(b[3]) / 255};
}

vec4 sample_texture(const Texture& texture, const Image& image, vec2 uv) {
    uv = texture.transform * vec3{uv, 1};
    const vec2 p = vec2{reduce(uv.x, texture.wrap_u), reduce(uv.y, texture.wrap_v)} * vec2{image.size};
    const auto fetch = [&](ivec2 i) {
        return texel(image,
                     {wrap(i.x, image.size.x, texture.wrap_u), wrap(i.y, image.size.y, texture.wrap_v)},
                     texture.srgb);
    };
    if (texture.nearest) return fetch(glm::floor(p));

    const vec2 corner = glm::floor(p - 0.5F);
    const vec2 t = p - 0.5F - corner;
    const ivec2 i{corner};
    return glm::mix(glm::mix(fetch(i), fetch(i + ivec2{1, 0}), t.x),
                    glm::mix(fetch(i + ivec2{0, 1}), fetch(i + ivec2{1, 1}), t.x), t.y);
}

}  // namespace lamplight
