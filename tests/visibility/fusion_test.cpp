#include "fusion/shaft.hpp"
#include "models.hpp"
#include "testing.hpp"

namespace lamplight::visibility {
namespace {

/// Empty space is subdivided only where it is named as a receiver.
Octree fine_octree(const Model& model) {
    return Octree{model.faces, {.depth = 6, .receivers = {{{-6, -4, 10}, {6, 4, 15}}}}};
}

}  // namespace

TEST_CASE("two blockers together hide space that neither hides alone") {
    const glm::vec3 point{0, 0, 14};
    // The second stands partly in the umbra of the first, and they do not touch.
    const Box near{{-12, -12, -8}, {3, 12, -4}};
    const Box far{{-3, -12, 0}, {12, 12, 4}};
    const Box viewcell{{-9, -1, -15}, {9, 1, -14}};
    const bool boxes_only = GENERATE(true, false);
    const auto hides = [&](std::initializer_list<Box> blockers) {
        Model model;
        model.add_ground(16, -16);
        for (const Box& blocker : blockers) model.add_box(blocker);
        const FusionOptions options{.polygon_blockers = !boxes_only, .detail_angle = 0};
        return compute_visibility(fine_octree(model), viewcell, options).hides(point);
    };
    CHECK_FALSE(hides({near}));
    CHECK_FALSE(hides({far}));
    CHECK(hides({near, far}));
}

TEST_CASE("solids that touch block as one") {
    Model model;
    model.add_ground(16, -16);
    const glm::mat4 turn = glm::rotate(glm::mat4{1}, GENERATE(0.0F, 0.3F), {0, 1, 0});
    for (int i = -3; i < 3; ++i) model.add_box({{4 * i, -12, -2}, {4 * i + 4, 12, 2}}, turn);
    const PrunedTree tree = compute_visibility(fine_octree(model), {{-1, -1, -15}, {1, 1, -14}});
    CHECK(tree.hides(Box{{-6, -4, 10}, {6, 4, 13}}));
    CHECK_FALSE(tree.hides(Box{{-6, -4, -8}, {6, 4, 13}}));
}

TEST_CASE("sheets at any angle block, and fuse across their shared edges") {
    Model model;
    model.add_ground(16, -16);
    const glm::mat4 turn = glm::rotate(glm::mat4{1}, 0.7F, {0, 1, 0});
    model.add_box({{-5, -9, -5}, {5, 9, 5}}, turn, 0x3F ^ 1U << 2);
    const PrunedTree tree = compute_visibility(fine_octree(model), {{-1, -1, -15}, {1, 1, -14}});
    CHECK(tree.hides(Box{{-2, -2, 10}, {2, 2, 12}}));
    CHECK_FALSE(find_solid_faces(model.faces).back());
}

TEST_CASE("a shaft holds just the points that the blocker hides from every corner of the viewcell") {
    using Bounds = Shaft<3>::Bounds;
    int inside = 0;
    for (unsigned seed = 0; seed < 300; ++seed) {
        Dice dice{seed};
        const Box space{glm::vec3{-6}, glm::vec3{6}};
        const Box viewcell = Box{glm::vec3{0}, glm::vec3{0}}.grown(dice.in({glm::vec3{0}, glm::vec3{1.5F}}));
        const glm::vec3 center = dice.in(space);
        const Box blocker = Box{center, center}.grown(dice.in({glm::vec3{0.5F}, glm::vec3{3}}));
        if (blocker.overlaps(viewcell)) continue;
        Model model;
        model.add_box(blocker);
        const Shaft<3> shaft{Bounds{viewcell.min, viewcell.max}, Bounds{blocker.min, blocker.max}};
        for (int i = 0; i < 40; ++i) {
            const glm::vec3 point = 2.0F * center + dice.in(space);
            bool hidden = true;
            for (int k = 0; k < 8; ++k) hidden = hidden && model.blocks(point, viewcell.corner(k));
            inside += static_cast<int>(hidden);
            CAPTURE(seed, i);
            REQUIRE((shaft.classify({point, point}) == Overlap::inside) == hidden);
        }
    }
    CHECK(inside > 500);
}

TEST_CASE("cell lists name exactly the viewcells whose trees do not hide a point") {
    Dice dice{7};
    const Box space{glm::vec3{-8}, glm::vec3{8}};
    Model model;
    for (int i = 0; i < 12; ++i) {
        const glm::vec3 center = dice.in(space);
        model.add_box(Box{center, center}.grown(dice.in({glm::vec3{0.2F}, glm::vec3{3}})));
    }
    const Octree octree{model.faces, {.depth = 4}};
    std::vector<PrunedTree> trees(1);
    for (int i = 0; i < 600; ++i) {
        const glm::vec3 center = dice.in(space);
        trees.push_back(compute_visibility(octree, Box{center, center}.grown(0.1F)));
    }
    const CellLists lists{CellLists{trees}.parts()};
    int chained = 0;
    for (int i = 0; i < 500; ++i) {
        const glm::vec3 point = dice.in(space.grown(3));
        std::vector<int> listed(trees.size());
        std::vector<int> expected(trees.size());
        std::uint32_t list = lists.find(point);
        chained += static_cast<int>(lists.base(list) != 0);
        do {
            for (const auto entry : lists.list(list)) {
                for (unsigned k = 0; k < 8; ++k) {
                    if ((entry.members() >> k & 1) != 0) ++listed.at(8 * entry.group() + k);
                }
            }
        } while ((list = lists.base(list)) != 0);
        for (std::size_t k = 0; k < trees.size(); ++k) expected[k] = trees[k].hides(point) ? 0 : 1;
        REQUIRE(listed == expected);
    }
    CHECK(chained > 10);
}

TEST_CASE("what is not proven within the budget of work stays maybe visible") {
    Model model;
    model.add_ground(16);
    model.add_box({{-3, 0, -1}, {3, 6, 1}});
    const Octree octree{model.faces, {.depth = 6}};
    const Box viewcell{{0, 3, -6}, {1, 4, -5}};
    CHECK(compute_visibility(octree, viewcell).hides({0, 0, 4}));
    CHECK_FALSE(compute_visibility(octree, viewcell, {.work_limit = 1}).hides({0, 0, 4}));
}

TEST_CASE("keeping fewer levels takes less memory, and unsound parts are refused") {
    Model model;
    model.add_ground(16);
    model.add_box({{-3, 0, -1}, {3, 6, 1}});
    const Octree octree{model.faces, {.depth = 6}};
    const Box viewcell{{0, 3, -6}, {1, 4, -5}};
    CHECK(compute_visibility(octree, viewcell, {.keep_levels = 4}).bytes() <
          compute_visibility(octree, viewcell).bytes());
    CHECK_THROWS_AS((PrunedTree{{}, {{.first_child = 0, .subdivided = 1}}}), std::invalid_argument);
    CHECK_THROWS_AS(CellLists{CellLists::Parts{}}, std::invalid_argument);
    CHECK_THROWS_AS(compute_visibility(octree, Box{}), std::invalid_argument);
}

}  // namespace lamplight::visibility
