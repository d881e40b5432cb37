#include "scene/shapes.hpp"

#include <array>
#include <map>

#include "testing.hpp"

namespace lamplight {
namespace {

/// Every edge, told by the exact positions of its ends, is used once in each direction.
bool watertight(const Primitive& shape) {
    std::map<std::array<float, 6>, int> uses;
    for (const glm::uvec3& triangle : shape.triangles) {
        for (int c = 0; c < 3; ++c) {
            const vec3 a = shape.positions[triangle[c]];
            const vec3 b = shape.positions[triangle[(c + 1) % 3]];
            uses[{a.x, a.y, a.z, b.x, b.y, b.z}] += 1;
            uses[{b.x, b.y, b.z, a.x, a.y, a.z}] += 100;
        }
    }
    return std::all_of(uses.begin(), uses.end(), [](const auto& edge) { return edge.second == 101; });
}

/// Negative if the faces look inward.
double volume(const Primitive& shape) {
    double sum = 0;
    for (const glm::uvec3& t : shape.triangles) {
        sum += glm::dot(shape.positions[t.x], glm::cross(shape.positions[t.y], shape.positions[t.z])) / 6;
    }
    return sum;
}

TEST_CASE("boxes and spheres are watertight and face outward") {
    const Primitive box = make_box({{-1, 0.5F, 2}, {1, 3.5F, 6}});
    CHECK(watertight(box));
    CHECK(volume(box) == Approx(24));
    for (const int rings : {2, 7, 48}) CHECK(watertight(make_sphere(rings)));
    CHECK(volume(make_sphere(48)) == Approx(4 * pi / 3).epsilon(0.002));
}

TEST_CASE("a flat box is one face that looks up its axis") {
    const Primitive floor = make_box({{0, 3, 0}, {1, 3, 1}});
    CHECK(floor.triangles.size() == 2);
    CHECK(volume(floor) == Approx(1));
}

}  // namespace
}  // namespace lamplight
