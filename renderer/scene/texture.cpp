#include "scene/texture.hpp"

#include "scene/mip_levels.hpp"
#include "scene/texel_fetch.hpp"
#include "simd/dispatch.hpp"

namespace lamplight {
namespace {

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

int level_for(const Texture& texture, ivec2 size, float width) {
    const glm::mat3x2& m = texture.transform;
    const vec2 reach = width * vec2{size};
    const vec2 squared_texels = (m[0] * m[0] + m[1] * m[1]) * reach * reach;
    // Along a side of one texel, no level is coarser than another.
    const float least =
        std::min(size.x > 1 ? squared_texels.x : infinity, size.y > 1 ? squared_texels.y : infinity);
    if (!(least >= 4)) return 0;
    const int exponent = (std::bit_cast<int>(least) >> 23) - 127;
    return std::min(exponent / 2, last_mip_level(size));
}

vec4 filtered(const Texture& texture, const Image& image, vec2 uv, Footprint footprint) {
    const int index = footprint.width > 0 ? level_for(texture, image.size, footprint.width) : 0;
    const Image& level =
        image.level(index, texture.srgb ? Reduction::srgb_mean
                                        : (footprint.averages ? Reduction::mean : Reduction::pick));
    uv = texture.transform * vec3{uv, 1};
    const vec2 p = vec2{reduce(uv.x, texture.wrap_u), reduce(uv.y, texture.wrap_v)} * vec2{level.size};
    const bool srgb = texture.srgb && index == 0;
    // The texture's own filter is for magnifying.
    if (footprint.rough || (texture.nearest && index == 0)) {
        const ivec2 nearest = glm::min(ivec2{p}, level.size - 1);
        return std::bit_cast<vec4>(
            with_texel_fetch(level, srgb, [&](auto fetch) { return fetch(nearest.x, nearest.y); }));
    }

    const ivec2 upper{p + 0.5F};
    const vec2 t = p + 0.5F - vec2{upper};
    const int left = wrap(upper.x - 1, level.size.x, texture.wrap_u);
    const int right = wrap(upper.x, level.size.x, texture.wrap_u);
    const int top = wrap(upper.y - 1, level.size.y, texture.wrap_v);
    const int bottom = wrap(upper.y, level.size.y, texture.wrap_v);
    const auto between = [](const Texel& a, const Texel& b, float share) { return a + (b - a) * share; };
    return std::bit_cast<vec4>(with_texel_fetch(level, srgb, [&](auto fetch) {
        return between(between(fetch(left, top), fetch(right, top), t.x),
                       between(fetch(left, bottom), fetch(right, bottom), t.x), t.y);
    }));
}

}  // namespace

vec4 sample_texture(const Texture& texture, const Image& image, vec2 uv, Footprint footprint) {
    return simd::dispatch([&] { return filtered(texture, image, uv, footprint); });
}

}  // namespace lamplight
