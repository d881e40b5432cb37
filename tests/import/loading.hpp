#pragma once

#include "import/load_scene.hpp"
#include "scratch_folder.hpp"
#include "testing.hpp"

namespace lamplight::test {

/// Loads scenes from texts, in a folder of its own, and keeps what the loader said.
struct Loading {
    ScratchFolder folder;
    std::string said;

    Scene load(const std::filesystem::path& name, std::string_view content) {
        said.clear();
        return load_scene(folder.write(name, content),
                          [&](Severity, const std::string& text) { said += text + "\n"; });
    }

    /// The message that refuses the file.
    std::string error(const std::filesystem::path& name, std::string_view content) {
        try {
            load(name, content);
        } catch (const InputError& refusal) {
            return refusal.what();
        }
        return "the file was accepted";
    }
};

inline constexpr std::string_view triangle_obj = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";

inline bool near(const dvec3& a, const dvec3& b, double tolerance = 1e-6) {
    return glm::distance(a, b) <= tolerance;
}

inline const Primitive& first_primitive(const Scene& scene, std::size_t instance = 0) {
    return scene.meshes[scene.instances.at(instance).mesh].primitives.at(0);
}

inline const Material& first_material(const Scene& scene, std::size_t instance = 0) {
    return scene.material_of(scene.instances.at(instance), first_primitive(scene, instance));
}

inline dvec3 world_position(const Scene& scene, std::size_t instance, std::size_t vertex) {
    return scene.instances.at(instance).to_world *
           dvec4{first_primitive(scene, instance).positions.at(vertex), 1};
}

/// Each triangle's area, negative if it faces -Z.
inline std::vector<float> areas_facing_z(const Primitive& primitive) {
    std::vector<float> areas;
    for (const glm::uvec3& t : primitive.triangles) {
        const auto& p = primitive.positions;
        areas.push_back(glm::cross(p[t.y] - p[t.x], p[t.z] - p[t.x]).z / 2);
    }
    return areas;
}

/// The values as the machine stores them.
template <typename T>
std::string bytes_of(const std::vector<T>& values) {
    return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)};
}

/// An uncompressed TGA image; `texels` are blue, green, red and alpha, top row first.
inline std::string tga(std::uint16_t width, std::uint16_t height, const std::vector<std::uint8_t>& texels) {
    return bytes_of<std::uint16_t>({0, 2, 0, 0, 0, 0, width, height, 0x2820}) + bytes_of(texels);
}

inline std::string repeated(std::string_view text, int count) {
    std::string result;
    for (int i = 0; i < count; ++i) result += text;
    return result;
}

/// A piece of a file, and a part of the message that must refuse it.
struct Refusal {
    std::string text;
    std::string message;
};

}  // namespace lamplight::test
