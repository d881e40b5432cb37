// The outdoor test scenes: rows of detached houses along lit streets.
#include "generators.hpp"

namespace lamplight::scenes {
namespace {

constexpr float lamp_spacing = 24;
constexpr float street_spacing = 40;

struct Plan {
    ivec2 lamps;  ///< Along a street, and the number of streets.
    bool houses = true;
    bool gardens = false;  ///< Windows, trees and hedges.
};

Part street_lamp(SceneBuilder& builder, bool with_post) {
    Part lamp;
    lamp.box({-0.2F, 4.4F, -0.2F}, {0.2F, 4.7F, 0.2F}, builder.emitter("lamp", {400, 300, 170}));
    if (with_post) lamp.lathe({0, 0, 0}, {{0.08F, 0}, {0.05F, 4.38F}}, 6, builder.matte("post", Color{0.1F}));
    return lamp;
}

struct GardenMaterials {
    int trim, glass, leaves, bark;
};

void add_garden(SceneBuilder& builder, Part& house, float half_width, const GardenMaterials& materials) {
    for (const float x : {-0.55F * half_width, 0.55F * half_width}) {
        for (const float y : {1.0F, 3.6F}) {
            house.box({x - 0.7F, y, 3.95F}, {x + 0.7F, y + 1.4F, 4.06F}, materials.trim);
            house.box({x - 0.6F, y + 0.1F, 4.07F}, {x + 0.6F, y + 1.3F, 4.07F}, materials.glass);
        }
    }
    house.box({-0.5F, 0, 3.95F}, {0.5F, 2.1F, 4.08F}, materials.bark);
    house.box({-half_width, 0, 6.4F}, {-0.8F, 0.9F, 7}, materials.leaves);
    house.box({0.8F, 0, 6.4F}, {half_width, 0.9F, 7}, materials.leaves);
    const vec3 tree{builder.uniform(-3, 3), 0, -6};
    house.lathe(tree, {{0.2F, 0}, {0.14F, 3}}, 12, materials.bark);
    house.ball(tree + vec3{0, 4.5F, 0}, {1.8F, builder.uniform(2, 3), 1.8F}, 7, materials.leaves);
}

/// Houses whose fronts look along +Z.
std::vector<int> house_designs(SceneBuilder& builder, bool gardens) {
    const std::array walls{builder.matte("cream", {0.75F, 0.68F, 0.55F}),
                           builder.matte("brick", {0.5F, 0.25F, 0.18F}),
                           builder.matte("white", Color{0.75F})};
    const int tiles = builder.matte("tiles", {0.25F, 0.1F, 0.07F});
    const GardenMaterials garden{walls[2], builder.matte("glass", {0.03F, 0.04F, 0.06F}),
                                 builder.matte("leaves", {0.08F, 0.2F, 0.05F}),
                                 builder.matte("bark", {0.15F, 0.09F, 0.05F})};
    std::vector<int> designs;
    for (int i = 0; i < 12; ++i) {
        const float half = builder.uniform(4.4F, 5.4F);
        const float eaves = builder.uniform(5.5F, 7.5F);
        const float ridge = eaves + builder.uniform(2, 3.5F);
        Part house;
        house.prism({{-half, 0}, {half, 0}, {half, eaves}, {0, ridge}, {-half, eaves}}, -4, 4,
                    builder.pick(walls));
        if (gardens) {
            const vec2 edge{half + 0.3F, eaves - 0.3F};
            house.prism({{0, ridge - 0.1F},
                         edge,
                         edge + vec2{0, 0.3F},
                         {0, ridge + 0.2F},
                         {-edge.x, edge.y + 0.3F},
                         {-edge.x, edge.y}},
                        -4.3F, 4.3F, tiles);
            house.box({1.2F, eaves, -1}, {2, ridge + 0.5F, -0.2F}, walls[1]);
            add_garden(builder, house, half, garden);
        }
        designs.push_back(builder.mesh(house));
    }
    return designs;
}

/// Streets run along X. Each lamp has two houses on either side of its street, but for the gap of a cross
/// street.
void build_suburb(SceneBuilder& builder, const Plan& plan) {
    const vec2 extent = vec2{plan.lamps} * vec2{lamp_spacing, street_spacing};
    Part ground;
    ground.box({-extent.x, 0, -extent.y}, {extent.x, 0, extent.y}, builder.matte("ground", Color{0.25F}));
    builder.place("ground", builder.mesh(ground));

    const int lamp = builder.mesh(street_lamp(builder, plan.gardens));
    const std::vector<int> designs = plan.houses ? house_designs(builder, plan.gardens) : std::vector<int>{};
    for (int street = 0; street < plan.lamps.y; ++street) {
        for (int i = 0; i < plan.lamps.x; ++i) {
            const vec2 center = (vec2{i, street} + 0.5F) * vec2{lamp_spacing, street_spacing} - extent / 2.0F;
            builder.place("lamp", lamp, at({center.x, 0, center.y + (i % 2 == 0 ? 3 : -3)}));
            for (int plot = 0; plan.houses && plot < 4; ++plot) {
                const float along = plot % 2 == 0 ? -6 : 6;
                const float across = plot < 2 ? -11.5F : 11.5F;
                if (along > 0 && (i + 2 * street) % 5 == 4) continue;
                const float turn = (across < 0 ? 0.0F : 180.0F) + builder.uniform(-5, 5);
                builder.place("house", builder.pick(designs),
                              at({center.x + along, 0, center.y + across}, turn));
            }
        }
    }
}

ivec2 scaled_town(double scale) {
    return glm::max(ivec2{glm::round(glm::dvec2{25, 20} * std::sqrt(scale))}, 1);
}

}  // namespace

void build_block(SceneBuilder& builder) {
    Part ground;
    ground.box({-80, 0, -80}, {80, 0, 80}, builder.matte("ground", Color{0.25F}));
    builder.place("ground", builder.mesh(ground));
    const std::vector<int> designs = house_designs(builder, true);
    const int lamp = builder.mesh(street_lamp(builder, true));
    for (const double turn : {0, 180}) {
        const dmat4 side = at({0, 0, 0}, turn);
        for (const double x : {-17.4, -5.8, 5.8, 17.4})
            builder.place("house", builder.pick(designs), side * at({x, 0, 8}));
        for (const double x : {-23.2, -8.0, 8.0, 23.2}) builder.place("lamp", lamp, side * at({x, 0, 17}));
        builder.place("lamp", lamp, side * at({28, 0, 0}));
    }
    builder.look({44, 22, 48}, {2, 0, 0}, 35);
}

void build_residential(SceneBuilder& builder) {
    build_suburb(builder, {{27, 17}, true, true});
    builder.look({130, 32, 12}, {40, 0, -8}, 40);
}

void build_town(SceneBuilder& builder, double scale) {
    build_suburb(builder, {scaled_town(scale)});
    builder.look({70, 45, 95}, {0, 0, 0}, 40);
}

void build_field(SceneBuilder& builder, double scale) {
    build_suburb(builder, {scaled_town(scale), false});
    builder.look({70, 45, 95}, {0, 0, 0}, 40);
}

}  // namespace lamplight::scenes
