#include "models.hpp"
#include "testing.hpp"

namespace lamplight::visibility {
namespace {

const Box room{glm::vec3{-8}, glm::vec3{8}};

/// Solids, shells and sheets: on a lattice, where they touch and overlap exactly, or turned at random.
Model random_model(Dice& dice, const glm::mat4& placement) {
    Model model;
    const bool on_lattice = dice.below(2) == 0;
    for (unsigned count = 4 + dice.below(14); count > 0; --count) {
        glm::vec3 center = dice.in(room.grown(-2));
        glm::vec3 half = dice.in({glm::vec3{0.6F}, glm::vec3{4}});
        if (on_lattice) {
            center = glm::round(center);
            half = glm::round(half);
        }
        const unsigned kind = dice.below(5);
        if (kind == 0) half[static_cast<int>(dice.below(3))] = 0.02F;
        glm::mat4 transform = glm::translate(placement, center);
        if (!on_lattice) transform = glm::rotate(transform, dice.between(0, 6), dice.in(room));
        const std::size_t first = model.faces.size();
        const unsigned side = 1U << dice.below(6);
        model.add_box({-half, half}, transform, kind == 1 ? 0x3F ^ side : kind == 2 ? side : 0x3F);
        for (Face& face : std::span{model.faces}.subspan(first)) {
            if (dice.below(10) == 0) std::swap(face.corners[0], face.corners[1]);
            face.blocks = dice.below(60) != 0;
        }
    }
    for (Face& face : model.faces) {
        face.reach = 1e-3F * glm::length(glm::vec3{placement[0]}) + 1e-6F * glm::length(face.corners[0]);
    }
    return model;
}

}  // namespace

TEST_CASE("no point that is called hidden has a clear segment to the viewcell") {
    const std::array placements{glm::mat4{1}, glm::translate(glm::mat4{1}, {3000, 10, -7000}),
                                glm::scale(glm::mat4{1}, glm::vec3{1000})};
    std::array<int, 3> hidden_by_method{};
    for (unsigned seed = 0; seed < 180; ++seed) {
        CAPTURE(seed);
        Dice dice{seed};
        const glm::mat4& placement = placements[dice.below(3)];
        const auto place = [&](const Box& box) {
            return Box{placement * glm::vec4{box.min, 1}, placement * glm::vec4{box.max, 1}};
        };
        const Model model = random_model(dice, placement);
        const Octree octree{model.faces, {.depth = 3 + dice.below(3)}};
        for (unsigned method = 0; method < 3; ++method) {
            const glm::vec3 center = dice.below(3) == 0 ? glm::round(dice.in(room)) : dice.in(room);
            const glm::vec3 half = glm::max(dice.in({glm::vec3{-0.3F}, glm::vec3{0.7F}}), 0.0F);
            const Box viewcell = place({center - half, center + half});
            const FusionOptions options{.keep_levels = 3 + dice.below(4),
                                        .surfaces_only = dice.below(2) == 0,
                                        .polygon_blockers = method != 0,
                                        .box_blockers = method != 1};
            const PrunedTree tree = compute_visibility(octree, viewcell, options);
            int wrong = 0;
            for (int i = 0; i < 300; ++i) {
                const glm::vec3 point = options.surfaces_only || i % 2 == 0
                                            ? dice.on(model.faces[dice.below(model.faces.size())])
                                            : dice.in(place(room));
                if (!tree.hides(point)) continue;
                ++hidden_by_method[method];
                for (int k = 0; k < 12; ++k) {
                    wrong += static_cast<int>(
                        !model.blocks(point, k < 8 ? viewcell.corner(k) : dice.in(viewcell)));
                }
            }
            CAPTURE(method);
            CHECK(wrong == 0);
        }
    }
    for (const int hidden : hidden_by_method) CHECK(hidden > 3000);
}

TEST_CASE("a viewcell that looks one way loses nothing in front of it") {
    Dice dice{1};
    Model model;
    model.add_ground(8, -8);
    const Octree octree{model.faces, {.depth = 4, .receivers = {room}}};
    int dropped = 0;
    for (int i = 0; i < 50; ++i) {
        const HalfSpace front{glm::normalize(dice.in(room)), dice.between(-2, 2)};
        const PrunedTree tree =
            compute_visibility(octree, {glm::vec3{0}, glm::vec3{0}}, {.surfaces_only = true, .front = front});
        for (int k = 0; k < 100; ++k) {
            const glm::vec3 point = dice.in(room);
            dropped += static_cast<int>(tree.hides(point));
            if (tree.hides(point)) REQUIRE(glm::dot(front.normal, point) + front.offset < 0);
        }
    }
    CHECK(dropped > 500);
}

TEST_CASE("a slit far narrower than a voxel lets light through") {
    Model model;
    model.add_box({{-8, -8, 0}, {-1e-4F, 8, 2}});
    model.add_box({{1e-4F, -8, 0}, {8, 8, 2}});
    model.add_ground(8, -8);
    const PrunedTree tree = compute_visibility(Octree{model.faces, {.depth = 5}}, {{0, 0, -4}, {0, 0, -4}});
    CHECK_FALSE(tree.hides(glm::vec3{0, 0, 6}));
    CHECK(tree.hides(glm::vec3{3, 0, 6}));
}

TEST_CASE("a closed mesh is not solid for a viewcell inside it") {
    Model model;
    model.add_box({glm::vec3{-4}, glm::vec3{4}});
    model.add_ground(8, -8);
    const Octree octree{model.faces, {.depth = 5}};
    const PrunedTree inside = compute_visibility(octree, {glm::vec3{-0.1F}, glm::vec3{0.1F}});
    CHECK_FALSE(inside.hides(glm::vec3{3, 3, -3}));
    CHECK(inside.hides(glm::vec3{6, 0, 0}));
    CHECK(compute_visibility(octree, {glm::vec3{6}, glm::vec3{6.1F}}).hides(glm::vec3{0}));
}

TEST_CASE("faces that light may pass hide nothing") {
    Model model;
    model.add_box({{-8, -8, 0}, {8, 8, 2}});
    for (Face& face : model.faces) face.blocks = false;
    model.add_ground(8, -8);
    CHECK_FALSE(compute_visibility(Octree{model.faces, {.depth = 5}}, {{0, 0, -4}, {1, 1, -3}})
                    .hides(glm::vec3{0, 0, 6}));
}

}  // namespace lamplight::visibility
