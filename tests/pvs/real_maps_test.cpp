#include "maps.hpp"
#include "pvs/city.hpp"
#include "testing.hpp"

namespace lamplight::pvs {

TEST_CASE("On real maps too, what rays hit is in the exact set, and that is in the fusion set", "[scenes]") {
    const auto [name, blocker] = GENERATE(
        table<const char*, TagFilter>({{"helsinki-buildings.geojson", {"building"}},
                                       {"westport-house-floor-3.geojson", {"type", {"wall", "door"}}}}));
    const std::filesystem::path file = std::filesystem::path{LAMPLIGHT_SCENES} / "maps" / name;
    SKIP_WITHOUT(file);
    const City city = load_city(file, {.flat = true, .blockers = {blocker}}, ignore_log);
    const visibility::BruteForce brute{city.footprints()};
    const visibility::Map map{city.footprints()};
    const visibility::Quadtree tree{map};
    visibility::MapMaker maker{1};
    for (int trial = 0; trial < 20; ++trial) {
        CAPTURE(name, trial);
        const glm::dvec2 corner = maker.in(city.bounds);
        const Rect cell{corner, corner + city.bounds.size() / 100.0};
        std::set<std::uint32_t> sampled;
        for (int ray = 0; ray < 100; ++ray) brute.cast(maker.in(cell), maker.in({{-1, -1}, {1, 1}}), sampled);
        const VisibleSet exact = exact_visible_set(map, cell);
        const VisibleSet fusion = tree.visible_set(cell);
        CHECK(visibility::missing_from(exact, sampled).empty());
        CHECK(visibility::missing_from(fusion, exact).empty());
        CHECK(fusion.size() < city.objects.size() / 2);
    }
}

}  // namespace lamplight::pvs
