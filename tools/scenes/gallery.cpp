// Twelve rooms of paintings, sculptures and visitors.
#include "generators.hpp"
#include "scene/shapes.hpp"

namespace lamplight::scenes {
namespace {

constexpr ivec2 rooms{4, 3};
constexpr float room = 8;  // Between the middles of the walls.
constexpr float hall_height = 4;
constexpr float half_wall = 0.2F;

/// Runs along X from the origin, between two corner piers.
Part wall(int plaster, std::optional<float> doorway) {
    std::vector<vec2> outline{{half_wall, 0}};
    if (doorway) {
        const float left = *doorway - 0.9F;
        const float right = *doorway + 0.9F;
        outline.insert(outline.end(), {{left, 0}, {left, 2.7F}, {right, 2.7F}, {right, 0}});
    }
    outline.insert(outline.end(),
                   {{room - half_wall, 0}, {room - half_wall, hall_height}, {half_wall, hall_height}});
    Part part;
    part.prism(outline, -half_wall, half_wall, plaster);
    return part;
}

/// Fields of colour in a frame; it hangs on a wall at z = 0.
Part painting(SceneBuilder& builder, const std::vector<int>& paints, int frame) {
    const vec2 half{builder.uniform(0.8F, 1.4F), builder.uniform(0.55F, 0.85F)};
    Part part;
    part.box({-half - 0.07F, 0}, {half + 0.07F, 0.05F}, frame);
    for (float left = -half.x; left < half.x;) {
        const float right = std::min(left + builder.uniform(0.3F, 0.9F), half.x);
        const float split = builder.uniform(-0.6F, 0.6F) * half.y;
        part.box({left, -half.y, 0.055F}, {right, split, 0.055F}, builder.pick(paints));
        part.box({left, split, 0.055F}, {right, half.y, 0.055F}, builder.pick(paints));
        left = right;
    }
    return part;
}

Part visitor(int coat, int trousers, int skin) {
    Part part;
    for (const float side : {-1.0F, 1.0F}) {
        part.lathe({0.09F * side, 0, 0}, {{0.06F, 0}, {0.085F, 0.85F}}, 8, trousers);
        part.lathe({0.235F * side, 0.8F, 0}, {{0.035F, 0}, {0.055F, 0.58F}, {0, 0.64F}}, 8, coat);
    }
    part.lathe({0, 0.78F, 0}, {{0.2F, 0}, {0.17F, 0.3F}, {0.21F, 0.6F}, {0.06F, 0.72F}}, 12, coat);
    part.ball({0, 1.61F, 0}, {0.095F, 0.12F, 0.105F}, 8, skin);
    return part;
}

Part sculpture(SceneBuilder& builder, int plinth, int stone) {
    Part part;
    part.box({-0.35F, 0, -0.35F}, {0.35F, 0.9F, 0.35F}, plinth);
    const float phase = builder.uniform(0, pi);
    std::vector<vec2> summary;
    for (int i = 0; i <= 10; ++i) {
        const float y = 0.09F * static_cast<float>(i);
        summary.emplace_back(0.18F + 0.09F * std::sin(phase + 7 * y), y);
    }
    part.lathe({0, 0.9F, 0}, summary, 18, stone);
    return part;
}

void build_shell(SceneBuilder& builder, int plaster) {
    const vec2 size = vec2{rooms} * room;
    Part slabs;
    slabs.box({-half_wall, -0.4F, -half_wall}, {size.x + half_wall, 0, size.y + half_wall},
              builder.matte("parquet", {0.4F, 0.26F, 0.15F}));
    slabs.box({-half_wall, hall_height, -half_wall},
              {size.x + half_wall, hall_height + 0.4F, size.y + half_wall}, plaster);
    builder.place("floor and ceiling", builder.mesh(slabs));

    Part pier;
    pier.box({-half_wall, 0, -half_wall}, {half_wall, hall_height, half_wall}, plaster);
    const int pier_mesh = builder.mesh(pier);
    const int outer = builder.mesh(wall(plaster, std::nullopt));
    // The doorways alternate between the ends of the walls, so that no view runs through the whole house.
    const std::array inner{builder.mesh(wall(plaster, 1.4F)), builder.mesh(wall(plaster, room - 1.4F))};
    for (int z = 0; z <= rooms.y; ++z) {
        for (int x = 0; x <= rooms.x; ++x) {
            const dvec3 corner{x * double{room}, 0, z * double{room}};
            builder.place("pier", pier_mesh, at(corner));
            if (x < rooms.x) builder.place("wall", z % rooms.y == 0 ? outer : inner[(x + z) % 2], at(corner));
            if (z < rooms.y)
                builder.place("wall", x % rooms.x == 0 ? outer : inner[(x + z) % 2], at(corner, -90));
        }
    }
}

}  // namespace

void build_gallery(SceneBuilder& builder) {
    const int plaster = builder.matte("plaster", {0.72F, 0.7F, 0.66F});
    const int dark = builder.matte("charcoal", Color{0.04F});
    const int skin = builder.matte("skin", {0.5F, 0.3F, 0.2F});
    const std::vector paints{
        builder.matte("red", {0.6F, 0.06F, 0.04F}), builder.matte("ochre", {0.75F, 0.5F, 0.06F}),
        builder.matte("blue", {0.04F, 0.13F, 0.45F}), builder.matte("teal", {0.06F, 0.35F, 0.32F}),
        builder.matte("ivory", {0.8F, 0.76F, 0.64F})};
    build_shell(builder, plaster);

    Part lamp;
    const dmat4 face_down = glm::dmat3{1, 0, 0, 0, -1, 0, 0, 0, -1};
    lamp.add(make_box({{-0.3F, 0, -0.3F}, {0.3F, 0, 0.3F}}), builder.emitter("lamp", {40, 36, 31}),
             face_down);
    const int lamp_mesh = builder.mesh(lamp);
    std::vector<int> visitors;
    visitors.reserve(paints.size());
    for (const int coat : paints) visitors.push_back(builder.mesh(visitor(coat, dark, skin)));

    for (int i = 0; i < rooms.x * rooms.y; ++i) {
        const vec2 middle = (vec2{i % rooms.x, i / rooms.x} + 0.5F) * room;
        const dmat4 center = at({middle.x, 0, middle.y});
        // The first room has one lamp and the others two: 23 in all.
        for (const double x : i == 0 ? std::vector{0.0} : std::vector{-1.7, 1.7}) {
            builder.place("lamp", lamp_mesh, center * at({x, hall_height - 0.02, 0}));
        }
        builder.place("sculpture", builder.mesh(sculpture(builder, plaster, builder.pick(paints))), center);
        for (int side = 0; side < 4; ++side) {
            const dmat4 facing = center * at({0, 0, 0}, 90.0 * side);
            builder.place("painting", builder.mesh(painting(builder, paints, dark)),
                          facing * at({0, 1.8, half_wall - room / 2}));
            if ((side + i) % 2 != 0) continue;
            const dvec3 spot{builder.uniform(-1.5F, 1.5F), 0, builder.uniform(-2.6F, -1.8F)};
            builder.place("visitor", builder.pick(visitors), facing * at(spot));
        }
    }
    builder.look({8.9, 1.65, 15.1}, {16, 1.5, 10}, 50);
}

}  // namespace lamplight::scenes
