#include "maps.hpp"
#include "testing.hpp"

namespace lamplight::visibility {
namespace {

constexpr std::size_t unlimited = std::numeric_limits<std::size_t>::max();

/// What is visible changes only where a line passes a corner or a crossing. So the lines just beside each
/// pair of such points see all that any beam sees: an exact answer that shares nothing with the library's.
VisibleSet seen_beside_extremal_lines(const std::vector<Footprint>& map, const Rect& cell) {
    const BruteForce brute{map};
    const BruteForce frame{{block(cell.min.x, cell.min.y, cell.max.x, cell.max.y)}};
    std::vector<BruteForce::Edge> edges = brute.edges();
    edges.insert(edges.end(), frame.edges().begin(), frame.edges().end());

    std::set<std::pair<double, double>> points;
    std::set<std::uint32_t> seen;
    for (const auto& edge : edges) {
        for (const glm::dvec2& end : {edge.a, edge.b}) points.emplace(end.x, end.y);
        for (const auto& other : edges) {
            const double t = BruteForce::distance(edge.a, edge.b - edge.a, other);
            const glm::dvec2 at = glm::round(glm::mix(edge.a, edge.b, t) * 0x1p36) * 0x1p-36;
            if (t <= 1) points.emplace(at.x, at.y);
        }
    }
    for (const auto& edge : brute.edges()) {
        const auto crosses = [&](const auto& side) {
            return BruteForce::distance(edge.a, edge.b - edge.a, side) <= 1;
        };
        if (cell.contains(edge.a) || brute.covers(edge.object, cell.center()) ||
            std::ranges::any_of(frame.edges(), crosses)) {
            seen.insert(edge.object);
        }
    }
    for (const auto& [px, py] : points) {
        for (const auto& [qx, qy] : points) {
            const glm::dvec2 aside = glm::normalize(glm::dvec2{py - qy, qx - px}) * 1e-6;
            for (const glm::dvec2 shift : {glm::dvec2{1, 1.37}, {1, -1.37}, {-1, 1.37}, {-1, -1.37}}) {
                const glm::dvec2 p = glm::dvec2{px, py} + shift.x * aside;
                const glm::dvec2 direction = glm::normalize(glm::dvec2{qx, qy} + shift.y * aside - p);
                const glm::dvec2 low = (cell.min - p) / direction;
                const glm::dvec2 high = (cell.max - p) / direction;
                const glm::dvec2 enter = glm::min(low, high);
                const glm::dvec2 leave = glm::max(low, high);
                const double exit = std::min(leave.x, leave.y);
                if (std::max(enter.x, enter.y) < exit - 1e-8)
                    brute.cast(p + (exit - 1e-8) * direction, direction, seen);
            }
        }
    }
    return {seen.begin(), seen.end()};
}

Rect random_cell(MapMaker& maker, const glm::dvec2& offset) {
    const glm::dvec2 corner = offset + maker.in({{-20, -20}, {220, 220}});
    const double size = std::array{0.0, 1.0, 8.0, 25.0}[maker.below(4)];
    return {corner, corner + maker.in({{0, 0}, {size, size}})};
}

}  // namespace

TEST_CASE("The exact set is what the extremal lines see, among touching, crossing and collinear walls") {
    std::size_t hidden = 0;
    for (unsigned seed = 0; seed < 150; ++seed) {
        CAPTURE(seed);
        MapMaker maker{seed};
        const std::vector<Footprint> footprints = maker.lattice(14, 9);
        const glm::dvec2 corner{maker.below(11) - 1, maker.below(11) - 1};
        const Rect cell{corner, corner + glm::dvec2{1 + maker.below(2), 1 + maker.below(2)} / 2.0};
        const Map map{footprints};
        const VisibleSet exact = exact_visible_set(map, cell);
        REQUIRE(exact == seen_beside_extremal_lines(footprints, cell));
        REQUIRE(missing_from(Quadtree{map}.visible_set(cell), exact).empty());
        hidden += footprints.size() - exact.size();
    }
    CHECK(hidden > 500);
}

TEST_CASE("In 2D, what rays hit is in the exact set, and that is in the fusion set") {
    std::size_t objects = 0;
    std::size_t exact_total = 0;
    std::size_t fusion_total = 0;
    for (unsigned seed = 0; seed < 24; ++seed) {
        MapMaker maker{seed};
        const glm::dvec2 offset = seed % 3 == 0 ? glm::dvec2{385'000.1, 6'672'000.3} : glm::dvec2{0};
        const std::vector<Footprint> footprints = maker.town(true, offset);
        const BruteForce brute{footprints};
        const Map map{footprints};
        const Quadtree tree{map,
                            {.depth = seed % 4 == 1 ? std::optional{maker.below(9)} : std::nullopt,
                             .node_budget = unlimited}};
        for (int trial = 0; trial < 8; ++trial) {
            CAPTURE(seed, trial);
            const Rect cell = random_cell(maker, offset);
            std::set<std::uint32_t> sampled;
            for (int ray = 0; ray < 500; ++ray)
                brute.cast(maker.in(cell), maker.in({{-1, -1}, {1, 1}}), sampled);
            const VisibleSet exact = exact_visible_set(map, cell);
            const VisibleSet fusion = tree.visible_set(cell);
            REQUIRE(missing_from(exact, sampled).empty());
            REQUIRE(missing_from(fusion, exact).empty());
            objects += footprints.size();
            exact_total += exact.size();
            fusion_total += fusion.size();
        }
    }
    CHECK(exact_total < objects * 2 / 5);
    CHECK(fusion_total < objects / 2);
}

TEST_CASE("In 2.5D, no clear segment leads to a wall or roof that is called hidden") {
    std::size_t hidden = 0;
    for (unsigned seed = 100; seed < 124; ++seed) {
        MapMaker maker{seed};
        std::vector<Footprint> footprints = maker.town(false, {0, 0});
        // Many roofs of one height, and some level with the eye.
        for (Footprint& footprint : footprints) {
            if (seed % 2 == 0) footprint.height = 6 * std::ceil(footprint.height / 9);
        }
        const BruteForce brute{footprints};
        const Quadtree tree{Map{footprints}, {.node_budget = seed % 3 == 0 ? 100 : unlimited}};
        for (int trial = 0; trial < 6; ++trial) {
            const Rect cell = random_cell(maker, {0, 0});
            const double eye = std::array{0.0, 1.7, 1.7, 6.0, 12.0, 30.0}[trial];
            const VisibleSet visible = tree.visible_set(cell, eye);
            hidden += footprints.size() - visible.size();
            std::set<std::uint32_t> wrong;
            for (const BruteForce::Edge& edge : brute.edges()) {
                if (std::ranges::binary_search(visible, edge.object)) continue;
                for (int ray = 0; ray < 12; ++ray) {
                    // Tops and corners are where a wrong answer shows first.
                    const glm::dvec2 from = ray < 4 ? cell.corner(ray) : maker.in(cell);
                    glm::dvec2 to =
                        glm::mix(edge.a, edge.b, std::clamp(maker.between(-0.3, 1.3), 1e-5, 1 - 1e-5));
                    const glm::dvec2 roof = to + maker.in({{-5, -5}, {5, 5}});
                    if (ray % 3 == 2 && brute.covers(edge.object, roof)) to = roof;
                    if (brute.is_clear({from, eye}, {to, footprints[edge.object].height}))
                        wrong.insert(edge.object);
                }
            }
            CAPTURE(seed, trial, wrong);
            REQUIRE(wrong.empty());
        }
    }
    CHECK(hidden > 3000);
}

TEST_CASE("Two blockers together hide what neither hides alone") {
    const Rect cell{{-2, 0}, {2, 1}};
    const Footprint target = block(-3, 40, 3, 42);
    const Footprint left = block(-20, 10, 2, 12);
    const Footprint right = block(-2, 16, 20, 18);
    const auto sees_target = [&](const std::vector<Footprint>& footprints) {
        const Map map{footprints};
        const bool exact = exact_visible_set(map, cell).front() == 0;
        CHECK(exact == (Quadtree{map}.visible_set(cell).front() == 0));
        return exact;
    };
    CHECK(sees_target({target, left}));
    CHECK(sees_target({target, right}));
    CHECK_FALSE(sees_target({target, left, right}));
}

TEST_CASE("A terrace hides as one building does, but not once it has a slit") {
    for (const double gap : {0.0, 1e-4}) {
        std::vector<Footprint> footprints{block(-1, 60, 1, 62)};
        for (int x = -21; x < 21; x += 3) footprints.push_back(block(x, 10, x + 3 - gap, 15));
        const Map map{footprints};
        const Rect cell{{-5, 0}, {5, 1}};
        CHECK((exact_visible_set(map, cell).front() == 0) == (gap > 0));
        CHECK((Quadtree{map}.visible_set(cell).front() == 0) == (gap > 0));
    }
}

TEST_CASE("Past its budget, fusion finds what only the penumbrae of small blockers hide") {
    std::vector<Footprint> footprints{block(-1, 200, 1, 202, 5), block(3, 200, 5, 202, 90)};
    // Two rows of posts; the second stands behind the gaps in the first, as seen from anywhere in the cell.
    for (int x = -60; x < 60; x += 2) {
        footprints.push_back(wall(x, 100, x + 1.5, 100, 10));
        footprints.push_back(wall(x + 1, 100.1, x + 2.5, 100.1, 10));
    }
    const Map map{footprints};
    const Rect cell{{-20, 0}, {20, 1}};
    CHECK(Quadtree{map, {.node_budget = unlimited}}.visible_set(cell, 2).front() == 0);
    CHECK(Quadtree{map, {.node_budget = 0}}.visible_set(cell, 2).front() == 1);
}

TEST_CASE("A wall that ends on a slanting wall leaves no crack") {
    const Map map{std::vector{block(0.4, 3, 0.6, 3.1), wall(0, 0, 0.3, 2.1), wall(0.1, 0.7, 9, 0.7)}};
    CHECK(exact_visible_set(map, {{0.04, 0.1}, {0.1, 0.2}}) == VisibleSet{1, 2});
}

TEST_CASE("A tower shows over a house once it is above the line of sight") {
    // From 2 high, over a front 10 high at 20, the line of sight is 26 high at 60.
    const auto visible = [](double tower, double eye) {
        const Map map{std::vector{block(-50, 20, 50, 30, 10), block(-2, 60, 2, 64, tower)}};
        return Quadtree{map}.visible_set({{-1, 0}, {1, 1}}, eye);
    };
    CHECK(visible(25, 2) == VisibleSet{0});
    CHECK(visible(26.01, 2) == VisibleSet{0, 1});
    CHECK(visible(25, 3) == VisibleSet{0, 1});
}

TEST_CASE("An eye inside a building sees what stands in it, and nothing outside") {
    const Map map{std::vector{block(0, 0, 100, 100), block(80, 80, 82, 82), block(120, 40, 130, 50)}};
    const Rect cell{{10, 10}, {12, 12}};
    CHECK(exact_visible_set(map, cell) == VisibleSet{0, 1});
    CHECK(Quadtree{map}.visible_set(cell) == VisibleSet{0, 1});
}

TEST_CASE("A floor plan's outline does not keep fusion from hiding its rooms") {
    std::vector<Footprint> footprints{block(0, 0, 100, 10), block(4, 0, 5, 10)};
    for (int x = 10; x < 90; x += 2) footprints.push_back(block(x, 4, x + 1, 5));
    CHECK(Quadtree{Map{footprints}}.visible_set({{1, 1}, {2, 2}}) == VisibleSet{0, 1});
}

TEST_CASE("Empty maps and far viewcells are answered, and values that are not finite are refused") {
    const Map empty{{}};
    CHECK(exact_visible_set(empty, {{0, 0}, {1, 1}}).empty());
    CHECK(Quadtree{empty}.visible_set({{0, 0}, {1, 1}}).empty());

    const Map map{std::vector{block(0, 0, 1, 10), block(2, 4, 3, 5)}};
    CHECK(exact_visible_set(map, {{-1e5, 4}, {-1e5, 5}}) == VisibleSet{0});
    CHECK(exact_visible_set(map, {{-1e300, -1e300}, {1e300, 1e300}}) == VisibleSet{0, 1});
    CHECK_THROWS_AS(exact_visible_set(map, {{0, 0}, {NAN, 1}}), std::invalid_argument);
    CHECK_THROWS_AS(Quadtree{map}.visible_set({{0, 0}, {1, 1}}, -1), std::invalid_argument);
    CHECK_THROWS_AS(Map{std::vector{block(0, 0, NAN, 1)}}, std::invalid_argument);
}

TEST_CASE("Street cells cover the street in equal pieces") {
    const std::vector<Polyline> streets{{{0, 0}, {15, 0}, {15, 0}, {15, 15}}};
    const std::vector<Rect> expected{{{-1, -1}, {11, 1}}, {{9, -1}, {16, 6}}, {{14, 4}, {16, 16}}};
    CHECK(street_cells(streets, {.cell_length = 12, .width = 2}) == expected);
}

TEST_CASE("Sections merge touching cells while their sets stay close") {
    const std::vector<Rect> cells{{{0, 0}, {1, 1}}, {{1, 0}, {2, 1}}, {{2, 0}, {3, 1}}, {{9, 0}, {10, 1}}};
    const std::vector<VisibleSet> sets{{0, 1}, {1, 2}, {2, 3}, {2, 3}};
    const std::vector<Section> sections = merge_into_sections(cells, sets, 1);
    REQUIRE(sections.size() == 3);
    CHECK(sections[0].cells == VisibleSet{0, 1});
    CHECK(sections[0].visible == VisibleSet{0, 1, 2});
    CHECK(sections[0].neighbours == VisibleSet{1});
    CHECK(sections[1].neighbours == VisibleSet{0});
    CHECK(sections[2].neighbours.empty());
    CHECK(merge_into_sections(cells, sets, 2).size() == 2);
}

}  // namespace lamplight::visibility
