#include <random>

#include "report/chart.hpp"
#include "report/measurement_report.hpp"
#include "report/noise.hpp"
#include "report/scene_info.hpp"
#include "report/text.hpp"
#include "testing.hpp"

namespace lamplight {
namespace {

Measurement example() {
    Measurement m{
        .scene = "<b>x</b>.glb",
        .frame = {.size = {200, 100}, .spp = 10},
        .sample = {.size = {2, 1}, .spp = 1000},
        .visibility = {.seconds = 60},
        .without_culling = {.traced = 1100, .blocked = 1000},
        .with_culling = {.traced = 150, .blocked = 50, .culled = 950},
        .lights = {{"\"><script>\x1b\xff", {.traced = 150, .blocked = 50, .culled = 950}}},
        .seconds_without_culling = 4,
        .seconds_with_culling = 1,
        .noise =
            {{.spp = 1000, .auto_seconds = 1, .auto_variance = 1, .tree_seconds = 0.5, .tree_variance = 14}},
        .picture = {{1, 1}, {1, 2, 3}},
        .ray_counts = Film{{{0, 0}, {2, 1}}, {.layers = true}}};
    return m;
}

TEST_CASE("catch rate, speed-up and break-even follow their definitions") {
    Measurement m = example();
    CHECK(m.catch_rate().value() == Approx(0.95));
    CHECK(m.speed_up() == 4);
    CHECK(m.noise[0].speed_up() == 7);
    // A frame has 100 times the samples that were measured.
    CHECK(m.break_even_against_all().value() == Approx(60.0 / 300));
    CHECK(m.break_even_against_tree().value() == Approx(60.0 / 600));

    m.seconds_with_culling = 5;
    m.without_culling.blocked = 0;
    CHECK_FALSE(m.break_even_against_all());
    CHECK_THAT(measurement_json(m), Contains("\"catch_rate\": null"));
}

TEST_CASE("names from the scene stay text in every report") {
    const Measurement m = example();
    CHECK_THAT(measurement_page(m), !Contains("<script") && !Contains("<b>x") &&
                                        Contains("&#34;&#62;&#60;script&#62;\\x1b") &&
                                        Contains("base64,iVBORw0KGgo"));
    CHECK_THAT(measurement_json(m), Contains("\\\"><script>\\u001b\xEF\xBF\xBD"));
    CHECK_THAT(scene_info_text({}, {.objects = {{.name = "a\x1b[2J"}}}), Contains("a\\x1b[2J"));
}

TEST_CASE("info groups the objects that fare alike") {
    const SceneSurvey survey{
        .objects = {{.name = "pane", .unused_triangles = 2, .reasons = {"transmissive"}},
                    {.name = "wall", .solid_triangles = 12},
                    {.name = "lens", .unused_triangles = 9, .reasons = {"transmissive"}}}};
    CHECK_THAT(scene_info_text({}, survey), Contains("Cannot block light: pane, lens\n  - transmissive") &&
                                                Contains("Block light as solids: wall"));
}

TEST_CASE("the noise estimate finds a known relative variance at any brightness") {
    const float level = GENERATE(0.001F, 100.0F);
    std::mt19937 random{1};
    std::normal_distribution<float> noisy{level, 0.2F * level};
    std::vector films(2, Film{{{0, 0}, {100, 100}}});
    for (Film& film : films) {
        for (std::size_t i = 0; i < film.window.area(); ++i) film.add(i, {1, Color{noisy(random)}});
    }
    CHECK(relative_variance(films[0], films[1], merge_films(films)) == Approx(0.04).epsilon(0.07));
}

TEST_CASE("numbers are written for people") {
    CHECK(with_thousands(1'002'030) == "1,002,030");
    CHECK(byte_size(2'500'000) == "2.5 MB");
    CHECK(round_up_for_axis(0.31) == Approx(0.4));
    CHECK(round_up_for_axis(97) == 100);
}

}  // namespace
}  // namespace lamplight
