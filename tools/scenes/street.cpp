// The demo: a lane that bends towards a clock tower, with a back street on either side.
#include <glm/ext/matrix_transform.hpp>

#include "generators.hpp"
#include "scene/shapes.hpp"
#include "textures.hpp"
#include "townhouse.hpp"

namespace lamplight::scenes {
namespace {

constexpr double half_street = 6;  // From the middle to the house fronts.
constexpr double half_road = 3.4;
constexpr double kerb = 0.12;
constexpr double first_metre = -12;
constexpr double last_metre = 66;

/// The frame `metre`s down the lane and `offset` to the right of its middle. The lane heads along -Z.
dmat4 along(double metre, double offset = 0, double height = 0) {
    constexpr double radius = 260;
    return at({radius, 0, 0}, -glm::degrees(metre / radius)) * at({offset - radius, height, 0});
}

/// The same, turned to look across the lane to the right (+1) or the left (-1).
dmat4 facing(double metre, double offset, int direction, double height = 0) {
    return along(metre, offset, height) * at({0, 0, 0}, 90.0 * direction);
}

struct Design {
    HouseStyle style;
    int mesh;
};

std::vector<Design> design_houses(SceneBuilder& builder, const Palette& palette) {
    using enum HouseStyle::Top;
    std::vector<HouseStyle> styles{
        {3, 2, gable, true, true},    {3, 3, stepped, false, false}, {2, 2, gable, false, true},
        {4, 2, mansard, true, false}, {3, 2, stepped, true, false},  {3, 3, mansard, false, true},
        {2, 3, stepped, true, false}, {3, 1, gable, false, true},    {3, 2, mansard, true, true}};
    std::vector<Design> designs;
    for (HouseStyle& style : styles) {
        style.wall = palette.walls[designs.size() % palette.walls.size()];
        style.paint = palette.paints[(designs.size() + designs.size() / 3) % palette.paints.size()];
        designs.push_back({style, builder.mesh(townhouse(builder, palette, style))});
    }
    return designs;
}

/// A terrace along the lane, taking the designs in turn from `next`.
void place_terrace(SceneBuilder& builder, const std::vector<Design>& designs, double offset, int direction,
                   std::size_t next) {
    // On the outside of the bend, a house covers fewer of the middle's metres.
    const double stretch = glm::distance(along(1, offset)[3], along(0, offset)[3]);
    for (double metre = first_metre; metre < last_metre; ++next) {
        const Design& design = designs[next % designs.size()];
        const double width = design.style.width() / stretch;
        const double setback = 0.12 * static_cast<double>(next % 2) * direction;
        builder.place("house", design.mesh, facing(metre + width / 2, offset - setback, direction));
        metre += width;
    }
}

void pave(SceneBuilder& builder, const Palette& palette) {
    constexpr float reach = 400;
    Primitive road = make_box({{-reach, 0, -reach}, {reach, 0, reach}});
    for (vec2& uv : road.uv_sets[0]) uv *= 2 * reach / cobble_tile;
    Part ground;
    ground.add(road, builder.material(cobblestones(builder)));
    builder.place("road", builder.mesh(ground));

    // Three metres of pavement, with its kerb at x = 0.
    const int flags = builder.material(
        {.name = "flagstones", .color = {0.17F, 0.16F, 0.15F}, .roughness = 0.5F, .specular = 1});
    Part pavement;
    for (const float z : {-1.5F, -0.5F, 0.5F}) {
        pavement.box({0, -0.1F, z}, {0.2F, kerb + 0.01F, z + 0.985F}, palette.stone);
        for (const float x : {0.22F, 1.12F, 2.02F})
            pavement.box({x, -0.1F, z}, {x + 0.88F, kerb, z + 0.98F}, flags);
    }
    const int mesh = builder.mesh(pavement);
    for (const int side : {-1, 1}) {
        const double step = 3 / glm::distance(along(1, side * half_road)[3], along(0, side * half_road)[3]);
        for (int i = 0; first_metre + i * step < last_metre; ++i) {
            builder.place(
                "pavement", mesh,
                along(first_metre + i * step, side * half_road) * at({0, 0, 0}, side > 0 ? 0 : 180));
        }
    }
}

void furnish(SceneBuilder& builder, const Palette& palette) {
    const int lamp = builder.mesh(lamp_post(palette));
    constexpr double back_street = 2 * (half_street + house_depth);
    for (int i = 0; i < 10; ++i) {
        const double metre = 1.5 + 8.0 * i;
        const int side = i % 2 == 0 ? 1 : -1;
        builder.place("lamp", lamp, along(metre, side * (half_road + 0.4), kerb));
        for (const double street : {-back_street, back_street})
            builder.place("lamp", lamp, along(metre, street + side * half_road));
    }
    for (const double offset : {-4.5, 0.5}) builder.place("lamp", lamp, along(last_metre + 10, offset));
    const int wire = builder.mesh(festoon(palette, 2 * half_street + 0.4));
    for (const double metre : {14, 23, 32})
        builder.place("festoon", wire, along(metre, 0, 6.4) * at({0, 0, 0}, metre == 23 ? -9 : 9));

    const int lime = builder.mesh(tree(builder, palette));
    for (const vec2 spot : {vec2{21.5, 4}, vec2{37.5, -4}, vec2{53, 4}, vec2{72, -6}}) {
        builder.place("tree", lime, along(spot.x, spot.y, kerb) * at({0, 0, 0}, builder.uniform(0, 360)));
    }
    const int table = builder.mesh(cafe_table(palette));
    for (const vec2 spot : {vec2{11.8, -5}, vec2{14, -4.9}, vec2{10, 5}, vec2{12.3, 4.9}}) {
        builder.place("table", table,
                      facing(spot.x, spot.y, 1, kerb) * at({0, 0, 0}, builder.uniform(-20, 20)));
    }
}

Part crescent_moon(SceneBuilder& builder) {
    constexpr int steps = 12;
    std::vector<vec2> outline;
    for (int i = 0; i < 2 * steps; ++i) {
        const float angle = pi * static_cast<float>(i) / steps;
        outline.push_back(6.0F * vec2{std::abs(std::sin(angle)) * (i < steps ? 1 : 0.5F), -std::cos(angle)});
    }
    Part moon;
    moon.prism(outline, 0, 0.1F, builder.emitter("moon", {2.4F, 2.3F, 1.9F}));
    return moon;
}

}  // namespace

void build_street(SceneBuilder& builder) {
    const Palette palette{builder};
    pave(builder, palette);
    const std::vector<Design> designs = design_houses(builder, palette);
    for (const int side : {-1, 1}) {
        const std::size_t first = side < 0 ? 6 : 1;
        place_terrace(builder, designs, side * half_street, -side, first);
        place_terrace(builder, designs, side * (half_street + 2 * house_depth + 0.5), side, first + 3);
    }
    furnish(builder, palette);

    // The square at the end.
    builder.place("tower", builder.mesh(clock_tower(builder, palette)), along(last_metre + 16, -2));
    for (std::size_t i = 0; i < 6; ++i) {
        const double offset = 6.9 * (static_cast<double>(i) - 3);
        builder.place("house", designs[i == 3 ? 8 : i].mesh,
                      along(last_metre + 20 + 0.1 * static_cast<double>(i % 2), offset));
    }
    builder.place("moon", builder.mesh(crescent_moon(builder)),
                  glm::rotate(at({-4, 145, -280}), -0.5, {0, 0, 1}));
    builder.look(along(0, -0.8, 1.6)[3], along(40, -2.6, 7)[3], 48);
}

}  // namespace lamplight::scenes
