#include "textures.hpp"

#include <glm/gtc/color_space.hpp>

namespace lamplight::scenes {
namespace {

/// `color_at` maps a place in the unit square, from the top left, to a linear colour.
template <typename Function>
Texture paint(SceneBuilder& builder, int size, bool srgb, Function color_at) {
    Image image{ivec2{size}};
    for (int y = 0; y < size; ++y) {
        for (int x = 0; x < size; ++x) {
            Color color = glm::clamp(color_at((vec2{x, y} + 0.5F) / static_cast<float>(size)), 0.0F, 1.0F);
            if (srgb) color = glm::convertLinearToSRGB(color);
            const glm::u8vec3 bytes = glm::round(color * 255.0F);
            image.bytes.insert(image.bytes.end(), {bytes.r, bytes.g, bytes.b, 255});
        }
    }
    return {.image = builder.image(std::move(image)), .srgb = srgb};
}

/// A repeating bond of stones, each with its own shade and tilt.
class Paving {
public:
    explicit Paving(SceneBuilder& builder) {
        for (Stone& stone : stones_)
            stone = {builder.uniform(0.45F, 1.35F), {builder.uniform(-1, 1), builder.uniform(-1, 1)}};
        for (float& shift : shifts_) shift = builder.uniform(0, 1);
    }

    struct Point {
        float shade;
        float top;  ///< 0 in a joint, 1 on a stone's face.
        vec3 normal;
    };

    Point at(vec2 uv) const {
        const int row = static_cast<int>(uv.y * rows);
        const vec2 p{uv.x * columns + shifts_[row], uv.y * rows};
        const Stone& stone = stones_[row * columns + static_cast<int>(p.x) % columns];
        const vec2 local = 2.0F * glm::fract(p) - 1.0F;
        const vec2 cubed = local * local * local;
        const float top = 1 - glm::smoothstep(0.55F, 1.05F, glm::dot(cubed, cubed));
        const vec2 slope = 0.05F * stone.tilt + 0.03F * local + 0.2F * cubed * local * local;
        return {stone.shade, top, glm::normalize(vec3{slope.x, -slope.y, 1})};
    }

private:
    static constexpr int columns = 11;
    static constexpr int rows = 16;
    struct Stone {
        float shade;
        vec2 tilt;
    };
    std::array<Stone, std::size_t{columns} * rows> stones_{};
    std::array<float, rows> shifts_{};
};

}  // namespace

Material cobblestones(SceneBuilder& builder) {
    const Paving paving{builder};
    Material material{.name = "cobblestones", .color = Color{1}, .specular = 1};
    material.color_texture = paint(builder, 256, true, [&](vec2 uv) {
        const Paving::Point point = paving.at(uv);
        return glm::mix(Color{0.02F}, point.shade * Color{0.15F, 0.155F, 0.18F}, point.top);
    });
    material.normal_texture =
        paint(builder, 256, false, [&](vec2 uv) { return 0.5F + 0.5F * paving.at(uv).normal; });
    material.metallic_roughness_texture =
        paint(builder, 256, false, [&](vec2 uv) { return Color{glm::mix(0.8F, 0.36F, paving.at(uv).top)}; });
    return material;
}

Texture curtained_room(SceneBuilder& builder, const Color& curtain, float drawn) {
    const vec2 lamp{builder.uniform(0.4F, 0.6F), builder.uniform(0.25F, 0.5F)};
    return paint(builder, 48, true, [&](vec2 uv) {
        const float glow = 1 / (1 + 7 * square(glm::distance(uv, lamp)));
        // The curtains are tied back two thirds of the way down.
        const float edge = drawn * (1 - 0.55F * glm::smoothstep(0.1F, 0.7F, uv.y));
        const float from_side = std::min(uv.x, 1 - uv.x);
        if (from_side > edge) return glow * glm::mix(Color{1, 0.8F, 0.6F}, Color{1}, glow);
        return curtain * (0.4F + 0.6F * glow) * (0.8F + 0.2F * std::sin(18 * from_side / edge));
    });
}

Texture shop_interior(SceneBuilder& builder) {
    constexpr int shelves = 5;
    constexpr int places = 16;
    std::array<vec4, std::size_t{shelves} * places> goods{};  // Colour and height.
    for (vec4& item : goods)
        item = {builder.uniform(0.02F, 0.25F), builder.uniform(0.02F, 0.16F), builder.uniform(0.02F, 0.3F),
                builder.uniform(0.3F, 0.8F)};
    return paint(builder, 96, true, [&](vec2 uv) {
        const vec2 p = uv * vec2{places, shelves};
        const vec2 local = glm::fract(p);
        const vec4 item = goods[static_cast<int>(p.y) * places + static_cast<int>(p.x)];
        const float light = (1 - 0.6F * uv.y) * (1 - 1.6F * square(uv.x - 0.5F));
        if (p.y < 1) return Color{light};
        if (local.y > 0.88F) return light * Color{0.07F, 0.05F, 0.04F};
        return light * (1 - local.y < item.w && local.x < 0.75F ? Color{item} : Color{0.9F - 0.6F * local.y});
    });
}

}  // namespace lamplight::scenes
