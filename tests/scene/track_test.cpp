#include "scene/track.hpp"

#include <random>

#include "core/error.hpp"
#include "scene/frames.hpp"
#include "testing.hpp"

namespace lamplight {
namespace {

TEST_CASE("a track meets its keys and holds still outside them") {
    Track track{{{10, dvec4{1}}, {20, dvec4{3}}},
                GENERATE(Interpolation::step, Interpolation::linear, Interpolation::cubic)};
    CHECK(track.at(-5).x == 1);
    CHECK(track.at(10).x == 1);
    CHECK(track.at(15).x == (track.interpolation == Interpolation::step ? 1 : 2));
    CHECK(track.at(20).x == 3);
    CHECK(track.at(99).x == 3);
}

TEST_CASE("a smooth track has no kinks and never overshoots") {
    std::mt19937 random{3};
    for (int trial = 0; trial < 100; ++trial) {
        Track track;
        double frame = 0;
        for (int i = 0; i < 6; ++i) {
            frame += static_cast<double>(1 + random() % 30);
            track.keys.push_back({frame, dvec4{0.1 * static_cast<double>(random() % 5)}});
        }
        smooth(track);
        for (std::size_t i = 0; i + 1 < track.keys.size(); ++i) {
            const Key& key = track.keys[i];
            const Key& next = track.keys[i + 1];
            constexpr double step = 1e-5;
            const double before = (key.value.x - track.at(key.frame - step).x) / step;
            REQUIRE((track.at(key.frame + step).x - key.value.x) / step == Approx(before).margin(1e-4));
            for (int part = 1; part < 20; ++part) {
                const double value = track.at(glm::mix(key.frame, next.frame, part / 20.0)).x;
                REQUIRE(value >= std::min(key.value.x, next.value.x));
                REQUIRE(value <= std::max(key.value.x, next.value.x));
            }
        }
    }
}

TEST_CASE("frame ranges are sorted and merged") {
    std::vector<int> ends;
    for (const FrameRange range : parse_frame_ranges("60, 010-48,1 - 12,49,0"))
        ends.insert(ends.end(), {range.first, range.last});
    CHECK(ends == std::vector{0, 49, 60, 60});
    for (const char* text : {"", "1,", "-3", "1-", "5-1", "1-2-3", "1.5", "a", "1-99999999999"}) {
        CHECK_THROWS_AS(parse_frame_ranges(text), InputError);
    }
}

}  // namespace
}  // namespace lamplight
