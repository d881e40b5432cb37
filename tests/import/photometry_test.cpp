#include <fmt/format.h>

#include "import/loading.hpp"

namespace lamplight::test {
namespace {

struct Luminaire : Loading {
    static std::string scene_for(const std::string& name) {
        return "lights: [{type: point, position: [0, 0, 0], profile: " + name + "}]";
    }

    /// At the horizon, in the planes C0, C90, C180 and C270.
    vec4 candela(const std::string& name, const std::string& text) {
        folder.write(name, text);
        const Light light = load("s.yaml", scene_for(name)).lights.at(0);
        return light.strength.r * vec4{light.beam({1, 0, 0}), light.beam({0, 0, -1}), light.beam({-1, 0, 0}),
                                       light.beam({0, 0, 1})};
    }
    std::string refusal(const std::string& name, const std::string& text) {
        folder.write(name, text);
        return error("s.yaml", scene_for(name));
    }
};

bool alike(const vec4& a, const vec4& b) {
    return glm::distance(a, b) < 1e-3F;
}

std::string ies(int planes, const std::string& angles, const std::string& values) {
    return fmt::format(
        "IESNA:LM-63-2002\n[MORE] 1, 2\nTILT=NONE\n1 1000 2 2 {} 1 2 0 0 0\n0.5 7 10\n0 180\n{}\n{}\n",
        planes, angles, values);
}

/// Four planes of two angles, and two sets of lamps.
std::string eulumdat(int symmetry, const std::vector<int>& values) {
    std::string text = fmt::format(
        "Maker\n1\n{}\n4\n90\n2\n180\n\n\n\n\n\n{}1,0\n0\n2\n1\nLED\n2000\n3000K\n80\n20\n1\n\n9000\n\n\n9\n{"
        "}0\n90\n180\n270\n0\n180\n",
        symmetry, repeated("0\n", 11), repeated("0,5\n", 10));
    for (const int value : values) text += fmt::format("{0}\n{0}\n", value);
    return text;
}

TEST_CASE_METHOD(Luminaire, "every symmetry of LM-63 is unfolded") {
    CHECK(alike(candela("a.ies", ies(1, "0", "2 4")), vec4{3}));
    CHECK(alike(candela("a.ies", ies(2, "0 90", "1 1 2 2")), {1, 2, 1, 2}));
    CHECK(alike(candela("a.ies", ies(3, "0 90 180", "1 1 2 2 3 3")), {1, 2, 3, 2}));
    CHECK(alike(candela("a.ies", ies(3, "90 180 270", "1 1 2 2 3 3")), {2, 1, 2, 3}));
    CHECK(alike(candela("a.ies", ies(4, "0,90,\n180,270", "1 1 2 2 3 3 4 4\n\x1A")), {1, 2, 3, 4}));
    CHECK(alike(candela("a.ies",
                        "Maker\r\nTILT = INCLUDE\r\n1\r\n2\r\n0 90\r\n1 1\r\n1 -1 1 2 1 1 1 0 0 0 1 2 9 0 "
                        "180 0 5 5\r\nEND"),
                vec4{10}));
}

TEST_CASE_METHOD(Luminaire, "a floodlight's beam becomes its nadir") {
    folder.write("b.ies", "TILT=NONE\n1 -1 1 3 2 2 2 0 0 0 1 1 9\n-40 0 40\n0 20\n0 100 50\n0 0 0\n");
    const Light light = load("s.yaml", scene_for("b.ies")).lights.at(0);
    const auto towards = [&](float degrees, const vec3& side) {
        return light.beam(std::sin(glm::radians(degrees)) * side +
                          vec3{0, -std::cos(glm::radians(degrees)), 0});
    };
    CHECK(alike(
        {towards(10, {1, 0, 0}), towards(10, {-1, 0, 0}), towards(20, {0, 0, -1}), towards(20, {0, 0, 1})},
        {0.5, 0.5, 0.75, 0.5}));
}

TEST_CASE_METHOD(Luminaire, "every symmetry of EULUMDAT is unfolded") {
    CHECK(alike(candela("a.ldt", eulumdat(0, {1, 2, 3, 4})), {2, 4, 6, 8}));
    CHECK(alike(candela("a.ldt", eulumdat(1, {1})), vec4{2}));
    CHECK(alike(candela("a.ldt", eulumdat(2, {1, 2, 3})), {2, 4, 6, 4}));
    CHECK(alike(candela("a.LDT", eulumdat(3, {1, 2, 3})), {4, 6, 4, 2}));
    CHECK(alike(candela("a.ldt", eulumdat(4, {1, 2})), {2, 4, 2, 4}));
}

TEST_CASE_METHOD(Luminaire, "a profile that is cut off or inconsistent is refused with its line") {
    CHECK_THAT(refusal("a.ies", ies(2, "0 90", "1 1 2")), Contains("a.ies:8: the file ends"));
    CHECK_THAT(refusal("a.ies", ies(1, "0", "1 1\n2")), Contains("a.ies:9: there are more values"));
    CHECK_THAT(refusal("a.ies", ies(2, "90 0", "1 1 2 2")), Contains("a.ies:7: the angles must rise"));
    CHECK_THAT(refusal("a.ies", ies(2, "0 45", "1 1 2 2")), Contains("no symmetry"));
    CHECK_THAT(refusal("a.ies", ies(3'000'000, "0", "1 1")), Contains("a.ies:4: the table has over"));
    CHECK_THAT(refusal("a.ies", ies(1, "0", "0 0")), Contains("dark"));
    CHECK_THAT(refusal("a.ldt", eulumdat(0, {1, 2, 3})), Contains("a.ldt:60: the file ends"));
    CHECK_THAT(refusal("a.ldt", eulumdat(7, {1})), Contains("a.ldt:3:"));
}

TEST_CASE_METHOD(Luminaire, "lumens that are written in groups are not cut short") {
    const auto with_lumens = [](const std::string& lumens) {
        std::string text = eulumdat(1, {5});
        return text.replace(text.find("2000"), 4, lumens);
    };
    CHECK_THAT(refusal("a.ldt", with_lumens("2 000")), Contains("a.ldt:29: \"000\" is a number too many"));
    CHECK(alike(candela("a.ldt", with_lumens("2000 lm")), vec4{10}));
}

}  // namespace
}  // namespace lamplight::test
