#pragma once

#include <cstdint>
#include <vector>

#include <glm/mat3x2.hpp>

#include "core/math.hpp"

namespace lamplight {

/// RGBA texels with straight alpha, top row first. Exactly one of `bytes` and `floats` is filled.
struct Image {
    ivec2 size{0};
    std::vector<std::uint8_t> bytes;
    std::vector<float> floats;  ///< Always linear.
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
    bool srgb = false;  ///< The colour channels of `Image::bytes` are sRGB-encoded.

    explicit operator bool() const { return image >= 0; }
};

/// The linear, filtered value at `uv`.
vec4 sample_texture(const Texture& texture, const Image& image, vec2 uv);

/// The linear value of one texel.
vec4 texel(const Image& image, ivec2 position, bool srgb);

}  // namespace lamplight
