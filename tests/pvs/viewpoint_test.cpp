#include "lamplight/visibility/viewpoint.hpp"

#include "testing.hpp"
#include "visibility/models.hpp"

namespace lamplight::visibility {
namespace {

using Indices = std::vector<std::uint32_t>;

/// Slabs at any angle, some with sides missing, among small objects.
Model make_slabs(Dice& dice, const Box& space) {
    Model model;
    for (int slab = 0; slab < 14; ++slab) {
        glm::mat4 transform = glm::translate(glm::mat4{1}, dice.in(space));
        if (slab % 3 != 0)
            transform = glm::rotate(transform, dice.between(0, 7), dice.in({{-1, 1, -1}, {1, 2, 1}}));
        const glm::vec3 half = dice.in({{2, 2, 0.1F}, {12, 8, 2}});
        model.add_box({-half, half}, transform, slab % 4 == 0 ? dice.below(64) : 0x3F);
    }
    return model;
}

}  // namespace

TEST_CASE("Along a path, the set is conservative and equals one computed afresh") {
    std::size_t hidden = 0;
    for (unsigned seed = 0; seed < 12; ++seed) {
        Dice dice{seed};
        const glm::vec3 offset{seed % 3 == 2 ? 5000.0F : 0.0F};
        const Box space{offset - glm::vec3{25, 6, 25}, offset + glm::vec3{25, 6, 25}};
        const Model model = make_slabs(dice, space);
        std::vector<Box> objects(150);
        for (Box& object : objects) {
            object.min = dice.in(space);
            object.max = object.min + dice.in({{0, 0, 0}, {2, 2, 2}});
        }
        MovingViewpoint moving{model.faces, objects, {.occluders = 16}};
        MovingViewpoint fresh{model.faces, objects};

        glm::vec3 eye = dice.in(space);
        glm::vec3 velocity{0};
        for (int frame = 0; frame < 200; ++frame) {
            CAPTURE(seed, frame);
            if (frame % 25 == 0) velocity = dice.in({glm::vec3{-0.2F}, glm::vec3{0.2F}});
            eye = frame % 70 == 69 ? dice.in(space) : eye + velocity;
            moving.move_to(eye);
            fresh.restart(eye, moving.occluders());
            REQUIRE(moving.visible() == fresh.visible());

            if (frame % 4 != 0) continue;
            Indices wrong;
            for (std::uint32_t index = 0; index < objects.size(); ++index) {
                const bool in_set = std::ranges::binary_search(moving.visible(), index);
                if (in_set && !moving.hides(objects[index])) continue;
                hidden += in_set ? 0 : 1;
                for (int corner = 0; corner < 8; ++corner) {
                    if (!model.blocks(eye, objects[index].corner(corner))) wrong.push_back(index);
                }
            }
            REQUIRE(wrong.empty());
        }
    }
    CHECK(hidden > 20'000);
}

TEST_CASE("An object appears as the eye crosses the supporting plane") {
    Model model;
    model.add_quad({-5, -5, 10}, {5, -5, 10}, {5, 5, 10}, {-5, 5, 10});
    const std::vector<Box> objects{{{-1, -1, 20}, {1, 1, 21}}, {{-1, -1, 2}, {1, 1, 3}}, {}};
    MovingViewpoint viewpoint{model.faces, objects};
    CHECK(viewpoint.visible() == Indices{0, 1});
    // The plane through the object's far edge and the wall's edge reaches z = 0 here.
    constexpr float crossing = 5 + 4 * 10 / 11.0F;
    for (int step = 0; step < 120; ++step) {
        const float x = 0.1F * static_cast<float>(step) + 0.05F;
        viewpoint.move_to({x, 0, 0});
        CHECK(viewpoint.visible() == (x < crossing ? Indices{1} : Indices{0, 1}));
        CHECK(viewpoint.hides(objects[0]) == (x < crossing));
    }
    CHECK_THROWS_AS(viewpoint.move_to({NAN, 0, 0}), std::invalid_argument);
}

TEST_CASE("Faces that do not block hide nothing from a viewpoint") {
    Model model;
    model.add_box({{-5, -5, 10}, {5, 5, 11}});
    for (Face& face : model.faces) face.blocks = false;
    const std::vector<Box> objects{{{-1, -1, 20}, {1, 1, 21}}};
    MovingViewpoint viewpoint{model.faces, objects};
    viewpoint.move_to({0, 0, 0});
    CHECK(viewpoint.visible() == Indices{0});
}

}  // namespace lamplight::visibility
