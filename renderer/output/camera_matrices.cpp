#include "output/camera_matrices.hpp"

#include <glm/matrix.hpp>

#include "scene/projection.hpp"

namespace lamplight {

dmat4 world_to_camera(const Camera& camera) {
    dmat4 mirror{1};
    mirror[2][2] = -1;
    return mirror * glm::inverse(camera.to_world);
}

dmat4 world_to_ndc(const Camera& camera, ivec2 size) {
    const auto lens = Projection::of(camera, size);
    const double width = double{lens.pitch} * size.x;
    const double height = double{lens.pitch} * size.y;
    const glm::dvec4 divisor{glm::dvec2{lens.center} / glm::dvec2{size}, 0, 1};
    const glm::dvec4 depth{0, 0, 1, 0};
    const dmat4 projection{{1 / width, 0, 0, 0},
                           {0, -1 / height, 0, 0},
                           camera.orthographic ? depth : divisor,
                           camera.orthographic ? divisor : depth};
    return projection * world_to_camera(camera);
}

}  // namespace lamplight
