#include "townhouse.hpp"

#include "textures.hpp"

namespace lamplight::scenes {
namespace {

constexpr float ground_floor = 3.7F;
constexpr float upper_floor = 2.8F;

/// The rest of an outline whose right half is given from the bottom up.
std::vector<vec2> mirrored(std::vector<vec2> half) {
    for (std::size_t i = half.size(); i-- > 0;) {
        if (half[i].x != 0) half.push_back(half[i] * vec2{-1, 1});
    }
    return half;
}

/// The middle of its sill is at the origin.
Part window(const Palette& palette, int glass, vec2 size) {
    const float half = size.x / 2;
    Part part;
    part.box({-half, 0, 0.01F}, {half, size.y, 0.01F}, glass);
    const float outer = half + 0.09F;
    part.prism({{-outer, 0},
                {-half, 0},
                {-half, size.y},
                {half, size.y},
                {half, 0},
                {outer, 0},
                {outer, size.y + 0.14F},
                {-outer, size.y + 0.14F}},
               0, 0.06F, palette.trim);
    part.box({-outer - 0.05F, -0.09F, 0}, {outer + 0.05F, 0, 0.16F}, palette.trim);
    part.box({-0.025F, 0, 0.02F}, {0.025F, size.y, 0.02F}, palette.wood);
    part.box({-half, 0.66F * size.y, 0.025F}, {half, 0.66F * size.y + 0.05F, 0.025F}, palette.wood);
    return part;
}

class HouseBuilder {
public:
    HouseBuilder(SceneBuilder& builder, const Palette& palette, const HouseStyle& style)
        : builder_{builder},
          palette_{palette},
          style_{style},
          half_{style.width() / 2},
          eaves_{ground_floor + upper_floor * static_cast<float>(style.floors)} {}

    Part build() {
        house_.box({-half_, 0, -house_depth}, {half_, eaves_, 0}, style_.wall);
        band(ground_floor - 0.15F, 0.18F, 0.1F);
        band(eaves_ - 0.2F, 0.22F, style_.top == HouseStyle::Top::mansard ? 0.35F : 0.1F);
        house_.rod({half_ - 0.12F, 0, 0.16F}, {half_ - 0.12F, eaves_, 0.16F}, 0.05F, palette_.iron);
        if (style_.shop) {
            add_shop();
        } else {
            add_entrance();
        }
        for (int floor = 0; floor < style_.floors; ++floor) {
            const float sill = ground_floor + 0.65F + upper_floor * static_cast<float>(floor);
            for (int bay = 0; bay < style_.bays; ++bay) add_upper_window({bay_middle(bay), sill, 0});
        }
        add_roof();
        return house_;
    }

private:
    float bay_middle(int bay) const { return bay_width * static_cast<float>(2 * bay + 1 - style_.bays) / 2; }
    int glass() { return builder_.chance(0.4F) ? builder_.pick(palette_.rooms) : palette_.dark_glass; }
    void band(float y, float height, float depth) {
        house_.box({-half_, y, 0}, {half_, y + height, depth}, palette_.trim);
    }

    void add_upper_window(const vec3& sill) {
        house_.add(window(palette_, glass(), {1, 1.55F}), at(sill));
        if (style_.shutters) {
            for (const float x : {-1.0F, 0.6F})
                house_.box(sill + vec3{x, 0, 0}, sill + vec3{x + 0.4F, 1.6F, 0.04F}, style_.paint);
        }
        if (!builder_.chance(0.2F)) return;
        house_.box(sill + vec3{-0.5F, -0.22F, 0.16F}, sill + vec3{0.5F, -0.02F, 0.38F}, palette_.wood);
        for (int i = 0; i < 5; ++i) {
            const vec3 clump{0.2F * static_cast<float>(i - 2), builder_.uniform(0, 0.12F), 0.3F};
            house_.ball(sill + clump, vec3{0.16F}, 2, i % 2 == 0 ? palette_.leaves : palette_.blossom);
        }
    }

    void add_door(float x) {
        house_.box({x - 0.68F, 0, 0}, {x + 0.68F, 2.4F, 0.08F}, palette_.trim);
        house_.box({x - 0.52F, 0.3F, 0.08F}, {x + 0.52F, 2.3F, 0.11F}, style_.paint);
        house_.box({x - 0.8F, 0, 0}, {x + 0.8F, 0.3F, 0.45F}, palette_.stone);
        house_.add(window(palette_, builder_.pick(palette_.rooms), {1.1F, 0.45F}), at({x, 2.5F, 0}));
    }

    void add_entrance() {
        house_.box({-half_, 0, 0}, {half_, 0.8F, 0.05F}, palette_.stone);
        add_door(bay_middle(0));
        for (int bay = 1; bay < style_.bays; ++bay) {
            house_.add(window(palette_, glass(), {1.15F, 1.8F}), at({bay_middle(bay), 1.15F, 0}));
        }
    }

    void add_shop() {
        add_door(bay_middle(0));
        const float left = bay_middle(1) - bay_width / 2;
        const float right = half_ - 0.3F;
        house_.box({left, 0, 0}, {right, 3.3F, 0.1F}, style_.paint);
        const int interior = builder_.pick(palette_.shops);
        for (int bay = 1; bay < style_.bays; ++bay) {
            house_.box({bay_middle(bay) - 0.92F, 0.7F, 0.11F}, {bay_middle(bay) + 0.92F, 2.7F, 0.11F},
                       interior);
            for (const float x : {-0.33F, 0.29F})
                house_.box({bay_middle(bay) + x, 0.7F, 0.12F}, {bay_middle(bay) + x + 0.04F, 2.7F, 0.12F},
                           style_.paint);
        }
        // A striped awning. Each stripe is drawn from the side, then turned to face the street.
        const int stripes = 6 * style_.bays - 5;
        const float stripe = (right - left) / static_cast<float>(stripes);
        for (int i = 0; i < stripes; ++i) {
            Part cloth;
            cloth.prism({{0, 3.3F}, {1.27F, 2.72F}, {1.27F, 2.52F}, {1.3F, 2.52F}, {1.3F, 2.75F}, {0, 3.34F}},
                        -stripe, 0, i % 2 == 0 ? style_.paint : palette_.trim);
            house_.add(cloth, at({left + stripe * static_cast<float>(i), 0, 0.1F}, -90));
        }
    }

    void add_roof() {
        const float ridge = eaves_ + (style_.top == HouseStyle::Top::mansard ? 2.8F : 1.15F * half_);
        if (style_.top == HouseStyle::Top::mansard) {
            add_mansard(ridge);
        } else {
            add_gable(ridge);
        }
        const float x = builder_.uniform(0.3F, 0.7F) * half_;
        house_.box({x - 0.35F, eaves_, -3.4F}, {x + 0.35F, ridge + 0.9F, -2.4F}, style_.wall);
        house_.box({x - 0.42F, ridge + 0.9F, -3.47F}, {x + 0.42F, ridge + 1.05F, -2.33F}, palette_.stone);
    }

    void add_mansard(float ridge) {
        Part roof;
        roof.prism(mirrored({{house_depth / 2, eaves_}, {house_depth / 2 - 1.2F, ridge - 0.6F}, {0, ridge}}),
                   -half_, half_, palette_.roof);
        house_.add(roof, at({0, 0, -house_depth / 2}, 90));
        for (int bay = 0; bay < style_.bays; ++bay) {
            Part dormer;
            dormer.prism(mirrored({{0.6F, -0.3F}, {0.6F, 1.2F}, {0, 1.65F}}), -1.6F, 0, style_.wall);
            dormer.add(window(palette_, glass(), {0.75F, 1}), at({0, 0, 0}));
            house_.add(dormer, at({bay_middle(bay), eaves_ + 0.5F, -0.1F}));
        }
    }

    void add_gable(float ridge) {
        house_.prism(mirrored({{half_, eaves_}, {0, ridge}}), -house_depth, -0.3F, palette_.roof);
        std::vector<vec2> edge{{half_, eaves_}};
        if (style_.top == HouseStyle::Top::stepped) {
            constexpr int steps = 5;
            const vec2 step{-half_ / (steps - 0.3F), (ridge + 0.6F - eaves_) / steps};
            for (int i = 0; i < steps; ++i) {
                const vec2 corner = edge.back() + vec2{0, step.y};
                edge.push_back(corner);
                if (i + 1 < steps) edge.push_back(corner + vec2{step.x, 0});
                house_.box({-corner.x - 0.06F, corner.y - 0.08F, -0.34F},
                           {corner.x + 0.06F, corner.y + 0.02F, -0.02F}, palette_.trim);
            }
        } else {
            edge.emplace_back(0, ridge);
            for (const float x : {-half_, half_})
                house_.rod({x, eaves_, 0}, {0, ridge, 0}, 0.2F, palette_.trim);
        }
        house_.prism(mirrored(edge), -0.3F, 0, style_.wall);
        house_.add(window(palette_, glass(), {0.85F, 1.2F}), at({0, eaves_ + 0.55F, 0}));
    }

    SceneBuilder& builder_;
    const Palette& palette_;
    const HouseStyle& style_;
    float half_;
    float eaves_;
    Part house_;
};

/// One side of the tower, `reach` from its axis.
Part tower_face(SceneBuilder& builder, const Palette& palette, float reach) {
    Part face;
    std::vector<vec2> dial;
    std::vector<vec2> rim;
    const vec2 center{0, 21};
    for (int i = 0; i < 24; ++i) {
        const vec2 outward{std::cos(static_cast<float>(i) * pi / 12),
                           std::sin(static_cast<float>(i) * pi / 12)};
        dial.push_back(center + 1.6F * outward);
        rim.push_back(center + 1.85F * outward);
        if (i % 2 == 0)
            face.rod({center + 1.2F * outward, 0.2F}, {center + 1.5F * outward, 0.2F}, 0.06F, palette.iron);
    }
    face.prism(rim, 0, 0.1F, palette.iron);
    face.prism(dial, 0.11F, 0.14F, palette.dial);
    face.rod({center, 0.22F}, {center + vec2{-0.75F, 0.45F}, 0.22F}, 0.11F, palette.iron);
    face.rod({center, 0.22F}, {center + vec2{1.1F, 0.7F}, 0.22F}, 0.08F, palette.iron);
    for (const float x : {-1.3F, 1.3F}) {
        for (const float y : {9.0F, 14.0F})
            face.add(window(palette, builder.pick(palette.rooms), {0.8F, 2.2F}), at({x, y, 0}));
    }
    face.prism(mirrored({{1.5F, 0}, {1.5F, 3.6F}, {1, 4.6F}, {0, 5.2F}}), 0, 0.1F, palette.wood);
    Part placed;
    placed.add(face, at({0, 0, reach}));
    return placed;
}

}  // namespace

Palette::Palette(SceneBuilder& builder)
    : trim{builder.matte("trim", {0.74F, 0.7F, 0.62F})},
      stone{builder.matte("stone", {0.24F, 0.22F, 0.2F})},
      roof{builder.matte("roof", {0.16F, 0.09F, 0.08F})},
      iron{builder.matte("iron", {0.015F, 0.018F, 0.018F})},
      wood{builder.matte("wood", {0.1F, 0.055F, 0.03F})},
      leaves{builder.matte("leaves", {0.1F, 0.22F, 0.05F})},
      blossom{builder.matte("blossom", {0.7F, 0.06F, 0.1F})},
      dark_glass{builder.material(
          {.name = "glass", .color = {0.01F, 0.014F, 0.022F}, .roughness = 0.35F, .specular = 1})},
      lantern{builder.emitter("lantern", {150, 84, 30})},
      bulb{builder.emitter("bulb", {60, 36, 14})},
      dial{builder.emitter("dial", {1.9F, 1.5F, 0.85F})} {
    for (const Color& color :
         {Color{0.7F, 0.44F, 0.16F}, Color{0.2F, 0.36F, 0.46F}, Color{0.52F, 0.16F, 0.1F},
          Color{0.7F, 0.62F, 0.48F}, Color{0.28F, 0.42F, 0.32F}, Color{0.66F, 0.36F, 0.28F},
          Color{0.42F, 0.46F, 0.58F}}) {
        walls.push_back(builder.matte("plaster", color));
    }
    for (const Color& color :
         {Color{0.4F, 0.03F, 0.03F}, Color{0.02F, 0.14F, 0.1F}, Color{0.03F, 0.08F, 0.22F}}) {
        paints.push_back(builder.matte("paint", color));
    }
    const auto glowing = [&](const char* name, const Color& radiance, const Texture& texture) {
        return builder.material(
            {.name = name, .color = Color{0}, .emission = radiance, .emission_texture = texture});
    };
    rooms = {glowing("room", {2.6F, 1.45F, 0.5F}, curtained_room(builder, {0.55F, 0.4F, 0.3F}, 0.34F)),
             glowing("room", {2.2F, 1.4F, 0.62F}, curtained_room(builder, {0.5F, 0.14F, 0.12F}, 0.28F)),
             glowing("room", {1.3F, 0.62F, 0.2F}, curtained_room(builder, {0.7F, 0.6F, 0.5F}, 0.46F))};
    shops = {glowing("shop", {2.5F, 1.3F, 0.42F}, shop_interior(builder)),
             glowing("shop", {2.1F, 1.35F, 0.6F}, shop_interior(builder))};
}

Part townhouse(SceneBuilder& builder, const Palette& palette, const HouseStyle& style) {
    return HouseBuilder{builder, palette, style}.build();
}

Part clock_tower(SceneBuilder& builder, const Palette& palette) {
    constexpr float reach = 3;
    Part tower;
    tower.box({-reach, 0, -reach}, {reach, 24, reach}, palette.walls[3]);
    for (const float y : {7.0F, 18.0F, 23.7F}) {
        tower.box({-reach - 0.25F, y, -reach - 0.25F}, {reach + 0.25F, y + 0.45F, reach + 0.25F},
                  palette.trim);
    }
    tower.lathe({0, 24.15F, 0}, {{4.5F, 0}, {2.4F, 1.8F}, {1.1F, 5}, {0.1F, 10}, {0, 12}}, 4,
                palette.walls[4]);
    const Part face = tower_face(builder, palette, reach);
    for (const double turn : {-90, 0, 90}) tower.add(face, at({0, 0, 0}, turn));
    return tower;
}

}  // namespace lamplight::scenes
