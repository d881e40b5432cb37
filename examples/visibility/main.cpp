// Asks which places on a floor a lamp cannot reach past a wall.
#include <iostream>
#include <vector>

#include <lamplight/visibility/occlusion.hpp>

namespace {

using lamplight::visibility::Face;

void add_quad(std::vector<Face>& faces, glm::vec3 corner, glm::vec3 u, glm::vec3 v) {
    faces.push_back({.corners = {corner, corner + u, corner + u + v}});
    faces.push_back({.corners = {corner, corner + u + v, corner + v}});
}

}  // namespace

int main() {
    std::vector<Face> faces;
    add_quad(faces, {-10, 0, -10}, {20, 0, 0}, {0, 0, 20});  // The floor.
    add_quad(faces, {0, -1, -5}, {0, 7, 0}, {0, 0, 10});     // The wall.

    // One octree serves any number of viewcells, from any number of threads.
    const lamplight::visibility::Octree octree{faces, {.depth = 6}};
    const lamplight::Box lamp{{-4.2F, 2, -0.2F}, {-3.8F, 2.4F, 0.2F}};
    const auto seen = lamplight::visibility::compute_visibility(octree, lamp);

    for (const float x : {-6.0F, 6.0F}) {
        std::cout << "x = " << x << ": " << (seen.hides(glm::vec3{x, 0, 0}) ? "hidden" : "maybe visible")
                  << '\n';
    }
}
