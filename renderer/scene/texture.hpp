#pragma once

#include <glm/mat3x2.hpp>

#include "scene/image.hpp"

namespace lamplight {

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

/// The part of a texture that a look-up stands for.
struct Footprint {
    float width = 0;       ///< Before the texture's transform. 0 gives the full-size image.
    bool rough = false;    ///< One texel will do, since many look-ups are averaged.
    bool averages = true;  ///< Light is linear in the value, as it is in a colour and not in a normal.
};

/// The linear, filtered value at `uv`, from the coarsest mip level whose texels fit in the footprint.
vec4 sample_texture(const Texture& texture, const Image& image, vec2 uv, Footprint footprint = {});

}  // namespace lamplight
