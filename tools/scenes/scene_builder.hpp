#pragma once

#include <random>

#include "part.hpp"

namespace lamplight::scenes {

/// A scene under construction, and the random numbers that vary it.
class SceneBuilder {
public:
    explicit SceneBuilder(std::uint32_t seed) : random_{seed} {}

    Scene scene;

    // Each returns an index into the scene's list.
    int material(Material material) { return append(scene.materials, std::move(material)); }
    int matte(const std::string& name, const Color& color) {
        return material({.name = name, .color = color});
    }
    int emitter(const std::string& name, const Color& radiance) {
        return material({.name = name, .color = Color{0}, .emission = radiance});
    }
    int image(Image image) { return append(scene.images, std::move(image)); }
    int mesh(const Part& part) { return append(scene.meshes, part.mesh()); }

    void place(const std::string& kind, int mesh, const dmat4& to_world = dmat4{1}) {
        scene.instances.push_back(
            {kind + " " + std::to_string(++counts_[kind]), mesh, std::nullopt, to_world});
    }
    void look(const dvec3& from, const dvec3& to, float fov_degrees) {
        const dvec3 back = glm::normalize(from - to);
        const dvec3 right = glm::normalize(glm::cross({0, 1, 0}, back));
        Camera camera{.name = "camera",
                      .to_world = glm::dmat3{right, glm::cross(back, right), back},
                      .fov = fov_degrees * pi / 180};
        camera.to_world[3] = {from, 1};
        scene.cameras.push_back(camera);
    }

    // The standard's distributions differ between libraries; these give the same scene everywhere.
    float uniform(float least, float most) {
        return least + (most - least) * static_cast<float>(random_() >> 8) * 0x1p-24F;
    }
    bool chance(float probability) { return uniform(0, 1) < probability; }
    template <typename List>
    auto pick(const List& list) {
        return list[random_() % list.size()];
    }

private:
    template <typename T>
    static int append(std::vector<T>& list, T item) {
        list.push_back(std::move(item));
        return static_cast<int>(list.size()) - 1;
    }

    std::mt19937 random_;
    std::map<std::string, int> counts_;
};

}  // namespace lamplight::scenes
