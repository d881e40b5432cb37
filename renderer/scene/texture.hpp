#pragma once

#include <cstdint>
#include <vector>

#include <glm/mat3x2.hpp>

#include "core/math.hpp"

namespace lamplight {

/// Texels with straight alpha, top row first. Exactly one of the three arrays is filled.
struct Image {
    ivec2 size{0};
    std::vector<std::uint8_t> bytes;
    std::vector<float> floats;  ///< Always linear.
    std::vector<std::uint16_t> shorts;
    int channels = 4;  ///< Grey, grey and alpha, RGB or RGBA.

    bool has_alpha() const { return channels % 2 == 0; }
};

enum class Wrap { repeat, clamp, mirror };

/// One use of an image by a material. (0, 0) is the image's top left corner, as in glTF.
struct Texture {
    int image = -1;  ///< Index into `Scene::images`; negative for no texture.
    int uv_set = 0;
    glm::mat3x2 transform{1};
    Wrap wrap_u = Wrap::repeat;
    Wrap wrap_v = Wrap::repeat;
    bool nearest = false;
    bool srgb = false;           ///< Whole-numbered colours are sRGB-encoded.
    bool grey_is_alpha = false;  ///< For a mask that has no alpha of its own.

    explicit operator bool() const { return image >= 0; }
};

/// The linear, filtered value at `uv`.
vec4 sample_texture(const Texture& texture, const Image& image, vec2 uv);

/// The linear value of one texel.
vec4 texel(const Image& image, ivec2 position, bool srgb);

/// Whether `test` holds for the stored value of each.
template <typename Test>
bool every_texel(const Image& image, Test test) {
    for (int y = 0; y < image.size.y; ++y) {
        for (int x = 0; x < image.size.x; ++x) {
            if (!test(texel(image, {x, y}, false))) return false;
        }
    }
    return true;
}

}  // namespace lamplight
