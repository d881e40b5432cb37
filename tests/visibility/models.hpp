/// Small models, and the brute-force answer that the library's is held against.
#pragma once

#include <random>
#include <vector>

#include <glm/gtc/matrix_transform.hpp>

#include "lamplight/visibility/occlusion.hpp"

namespace lamplight::visibility {

struct Model {
    std::vector<Face> faces;

    void add_quad(const glm::vec3& a, const glm::vec3& b, const glm::vec3& c, const glm::vec3& d) {
        faces.push_back({{a, b, c}});
        faces.push_back({{a, c, d}});
    }
    /// Bit `2 * axis + upper` of `sides` keeps that side.
    void add_box(const Box& box, const glm::mat4& transform = glm::mat4{1}, unsigned sides = 0x3F) {
        const auto corner = [&](int index) { return glm::vec3{transform * glm::vec4{box.corner(index), 1}}; };
        for (int side = 0; side < 6; ++side) {
            if ((sides >> side & 1) == 0) continue;
            const int base = (side % 2) << (side / 2);
            int u = 1 << (side / 2 + 1) % 3;
            int v = 1 << (side / 2 + 2) % 3;
            if (side % 2 == 0) std::swap(u, v);
            add_quad(corner(base), corner(base | u), corner(base | u | v), corner(base | v));
        }
    }
    void add_ground(float half_size, float height = 0) {
        add_box({{-half_size, height, -half_size}, {half_size, height, half_size}}, glm::mat4{1}, 1U << 3);
    }

    /// Moller and Trumbore, in doubles. An edge counts as a hit.
    bool blocks(const glm::dvec3& from, const glm::dvec3& to) const {
        return std::ranges::any_of(faces, [&](const Face& face) {
            const glm::dvec3 a = face.corners[0];
            const glm::dvec3 ab = glm::dvec3{face.corners[1]} - a;
            const glm::dvec3 ac = glm::dvec3{face.corners[2]} - a;
            const glm::dvec3 p = glm::cross(to - from, ac);
            const glm::dvec3 q = glm::cross(from - a, ab);
            const glm::dvec3 hit =
                glm::dvec3{glm::dot(from - a, p), glm::dot(to - from, q), glm::dot(ac, q)} / glm::dot(ab, p);
            constexpr double edge = 1e-12;
            return face.blocks && hit.x >= -edge && hit.y >= -edge && hit.x + hit.y <= 1 + edge &&
                   hit.z > 0 && hit.z < 1;
        });
    }
};

class Dice {
public:
    explicit Dice(unsigned seed) : engine_{seed} {}

    float between(float low, float high) { return std::uniform_real_distribution<float>{low, high}(engine_); }
    unsigned below(std::size_t count) { return engine_() % count; }
    glm::vec3 in(const Box& box) {
        return glm::clamp(box.min + box.size() * glm::vec3{between(0, 1), between(0, 1), between(0, 1)},
                          box.min, box.max);
    }
    /// Within the face's reach of a point on it.
    glm::vec3 on(const Face& face) {
        glm::dvec2 at{between(0, 1), between(0, 1)};
        if (at.x + at.y > 1) at = 1.0 - at;
        const glm::dvec3 a = face.corners[0];
        const glm::dvec3 ab = glm::dvec3{face.corners[1]} - a;
        const glm::dvec3 ac = glm::dvec3{face.corners[2]} - a;
        return a + at.x * ab + at.y * ac +
               glm::normalize(glm::cross(ab, ac)) * (below(2) - 0.5) * 1.8 * double{face.reach};
    }

private:
    std::mt19937 engine_;
};

}  // namespace lamplight::visibility
