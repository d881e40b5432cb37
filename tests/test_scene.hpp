/// Scenes built in code, and their mean pixel.
#pragma once

#include <numeric>

#include <glm/gtc/matrix_transform.hpp>

#include "engine/renderer.hpp"
#include "scene/shapes.hpp"

namespace lamplight {

inline Primitive ball(const vec3& center, float radius) {
    Primitive sphere = make_sphere(24);
    for (vec3& position : sphere.positions) position = center + radius * position;
    return sphere;
}

inline std::vector<Color> colors_of(const Film& film) {
    std::vector<Color> colors(film.window.area());
    for (std::size_t i = 0; i < colors.size(); ++i) colors[i] = film.color(i);
    return colors;
}

struct TestScene {
    Scene scene;
    RenderSettings settings{.size = {4, 4}, .spp = 64, .bounces = 0};

    TestScene() { scene.cameras.emplace_back(); }

    void add(Primitive primitive, const Material& material, const dmat4& to_world = dmat4{1}) {
        primitive.material = static_cast<int>(scene.materials.size());
        scene.materials.push_back(material);
        scene.instances.push_back(
            {.name = "object", .mesh = static_cast<int>(scene.meshes.size()), .to_world = to_world});
        scene.meshes.push_back({{std::move(primitive)}});
    }
    void add_box(const vec3& min, const vec3& max, const Material& material = {}) {
        add(make_box({min, max}), material);
    }
    /// Level, facing up.
    void add_floor(float half_size, const Material& material = {}, float height = 0) {
        const float s = half_size;
        add({.positions = {{-s, height, -s}, {-s, height, s}, {s, height, s}, {s, height, -s}},
             .triangles = {{0, 1, 2}, {0, 2, 3}}},
            material);
    }
    /// Four metres each way, with a window of 0.8 m in the wall towards +Z.
    void add_room_with_window(const Material& material) {
        for (const auto& [min, max] : std::vector<Box>{{{-2.1, -0.1, -2.1}, {2.1, 0, 2.1}},
                                                       {{-2.1, 4, -2.1}, {2.1, 4.1, 2.1}},
                                                       {{-2.1, 0, -2.1}, {-2, 4, 2.1}},
                                                       {{2, 0, -2.1}, {2.1, 4, 2.1}},
                                                       {{-2, 0, -2.1}, {2, 4, -2}},
                                                       {{-2, 0, 2}, {-0.4, 4, 2.1}},
                                                       {{0.4, 0, 2}, {2, 4, 2.1}},
                                                       {{-0.4, 0, 2}, {0.4, 1.2, 2.1}},
                                                       {{-0.4, 2, 2}, {0.4, 4, 2.1}}})
            add_box(min, max, material);
    }

    /// An orthographic view, `width` across.
    void look(const dvec3& from, const dvec3& at, float width) {
        const dvec3 up = from.x == at.x && from.z == at.z ? dvec3{0, 0, -1} : dvec3{0, 1, 0};
        scene.cameras[0] = {.to_world = glm::inverse(glm::lookAt(from, at, up)),
                            .orthographic = true,
                            .half_height = width / 2};
    }

    std::vector<Color> pixels(Renderer& renderer) const {
        Film film{{{0, 0}, settings.size}};
        renderer.begin_frame(1);
        renderer.render(film, settings.spp);
        return colors_of(film);
    }
    std::vector<Color> pixels() const {
        Renderer renderer{scene, settings};
        return pixels(renderer);
    }
    double brightness() const { return brightness_of(pixels()); }

    /// The variance of a pixel between two seeds, averaged over the image.
    double variance() const {
        TestScene other = *this;
        ++other.settings.seed;
        const std::vector<Color> a = pixels();
        const std::vector<Color> b = other.pixels();
        double sum = 0;
        for (std::size_t i = 0; i < a.size(); ++i) sum += square(mean(a[i] - b[i])) / 2;
        return sum / static_cast<double>(a.size());
    }

    static double brightness_of(const std::vector<Color>& image) {
        return std::accumulate(image.begin(), image.end(), 0.0,
                               [](double sum, const Color& c) { return sum + mean(c); }) /
               static_cast<double>(image.size());
    }
};

}  // namespace lamplight
