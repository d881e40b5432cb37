#include "townhouse.hpp"

namespace lamplight::scenes {

Part lamp_post(const Palette& palette) {
    Part post;
    post.lathe({0, 0, 0},
               {{0.17F, 0},
                {0.16F, 0.2F},
                {0.1F, 0.3F},
                {0.09F, 0.9F},
                {0.12F, 0.95F},
                {0.055F, 1.1F},
                {0.04F, 3.1F},
                {0.08F, 3.16F},
                {0.03F, 3.25F},
                {0.03F, 3.45F}},
               10, palette.iron);
    post.rod({-0.3F, 3, 0}, {0.3F, 3, 0}, 0.02F, palette.iron);
    const vec3 lantern{0, 3.46F, 0};
    post.lathe(lantern, {{0.12F, 0}, {0.22F, 0.42F}}, 4, palette.lantern);
    post.lathe(lantern, {{0.29F, 0.43F}, {0.1F, 0.6F}, {0.03F, 0.66F}, {0.05F, 0.72F}, {0, 0.84F}}, 4,
               palette.iron);
    return post;
}

Part tree(SceneBuilder& builder, const Palette& palette) {
    Part part;
    part.lathe({0, 0, 0}, {{0.2F, 0}, {0.13F, 0.4F}, {0.1F, 2.6F}}, 8, palette.wood);
    const auto within = [&](float radius) {
        const vec3 way{builder.uniform(-1, 1), builder.uniform(-1, 1), builder.uniform(-1, 1)};
        return glm::normalize(way) * radius * std::cbrt(builder.uniform(0, 1));
    };
    Primitive foliage;
    for (int bough = 0; bough < 16; ++bough) {
        const vec3 end = vec3{0, 4.5F, 0} + within(1.5F) * vec3{1, 1.15F, 1};
        part.rod({0, 2.4F, 0}, end, 0.035F, palette.wood);
        for (int leaf = 0; leaf < 90; ++leaf) {
            const vec3 stalk = end + within(0.7F);
            const auto first = static_cast<std::uint32_t>(foliage.positions.size());
            foliage.positions.insert(foliage.positions.end(),
                                     {stalk, stalk + within(0.26F), stalk + within(0.26F)});
            foliage.triangles.emplace_back(first, first + 1, first + 2);
        }
    }
    part.add(foliage, palette.leaves);
    return part;
}

Part cafe_table(const Palette& palette) {
    Part set;
    set.lathe({0, 0, 0}, {{0.22F, 0}, {0.025F, 0.06F}, {0.025F, 0.72F}}, 8, palette.iron);
    set.lathe({0, 0.72F, 0}, {{0.36F, 0}, {0.36F, 0.03F}}, 16, palette.trim);
    Part chair;
    chair.lathe({0, 0.44F, 0}, {{0.22F, 0}, {0.22F, 0.03F}}, 10, palette.paints[0]);
    for (const float x : {-0.16F, 0.16F}) {
        chair.rod({x, 0, 0.19F}, {x, 0.44F, 0.14F}, 0.015F, palette.iron);
        chair.rod({x, 0, -0.15F}, {x, 0.88F, -0.21F}, 0.015F, palette.iron);
    }
    chair.box({-0.18F, 0.7F, -0.21F}, {0.18F, 0.88F, -0.19F}, palette.paints[0]);
    for (const double turn : {80, 265}) set.add(chair, at({0, 0, 0}, turn) * at({0, 0, -0.62}));
    return set;
}

Part festoon(const Palette& palette, float span) {
    constexpr int lengths = 14;
    const auto point = [&](int i) {
        const float t = 2 * static_cast<float>(i) / lengths - 1;
        return vec3{t * span / 2, 0.9F * (t * t - 1), 0};
    };
    Part part;
    for (int i = 0; i < lengths; ++i) {
        part.rod(point(i), point(i + 1), 0.012F, palette.iron);
        if (i > 0) part.ball(point(i) - vec3{0, 0.09F, 0}, vec3{0.05F}, 3, palette.bulb);
    }
    return part;
}

}  // namespace lamplight::scenes
