// Prints a scene as the renderer sees it, in world space and as JSON, so that the benchmark's peers get the
// same geometry, lights and camera whatever their importers would do.
#include <iostream>
#include <map>

#include <glm/matrix.hpp>

#include "batch/frame_list.hpp"
#include "core/name_table.hpp"
#include "import/load_scene.hpp"
#include "report/json_text.hpp"
#include "scene/pose.hpp"

namespace lamplight {
namespace {

Json triple(const dvec3& v) {
    return {v.x, v.y, v.z};
}

Color mean_color(const Scene& scene, const Texture& texture) {
    if (!texture) return Color{1};
    const Image& image = scene.images[texture.image];
    dvec3 sum{0};
    for (ivec2 p{0}; p.y < image.size.y; ++p.y) {
        for (p.x = 0; p.x < image.size.x; ++p.x) sum += dvec3{texel(image, p, texture.srgb)};
    }
    return sum / (static_cast<double>(image.size.x) * image.size.y);
}

/// One part for each material, with three corners a triangle. A texture is replaced by its mean.
Json export_parts(const Scene& scene) {
    std::map<int, Json> corners;
    for (const Instance& instance : scene.instances) {
        const bool mirrored = glm::determinant(instance.to_world) < 0;
        for (const Primitive& primitive : scene.meshes[instance.mesh].primitives) {
            for (glm::uvec3 triangle : primitive.triangles) {
                if (mirrored) std::swap(triangle.y, triangle.z);
                for (int i = 0; i < 3; ++i) {
                    corners[instance.material.value_or(primitive.material)].push_back(
                        triple(instance.to_world * glm::dvec4{primitive.positions[triangle[i]], 1}));
                }
            }
        }
    }
    Json parts = Json::array();
    for (const auto& [index, points] : corners) {
        const Material& material = scene.materials[index];
        parts.push_back(
            {{"corners", points},
             {"color", triple(material.color * mean_color(scene, material.color_texture))},
             {"emission", triple(material.emission * mean_color(scene, material.emission_texture))},
             {"double_sided", material.double_sided},
             {"metallic", material.metallic},
             {"roughness", material.roughness},
             {"specular", material.specular},
             {"transmission", material.transmission}});
    }
    return parts;
}

Json export_lights(const Scene& scene) {
    constexpr NameTable<LightType, 6> types{{{"rect", LightType::rect},
                                             {"disk", LightType::disk},
                                             {"sphere", LightType::sphere},
                                             {"point", LightType::point},
                                             {"spot", LightType::spot},
                                             {"sun", LightType::sun}}};
    Json lights = Json::array();
    for (const Light& light : scene.lights) {
        lights.push_back({{"type", name_of(types, light.type)},
                          {"position", triple(light.position)},
                          {"direction", triple(light.direction)},
                          {"tangent", triple(light.tangent)},
                          {"strength", triple(light.strength)},
                          {"size", {light.size.x, light.size.y}},
                          {"radius", light.radius},
                          {"inner_angle", light.inner_angle},
                          {"outer_angle", light.outer_angle}});
    }
    return lights;
}

/// For each frame, the camera's right, up and backward axes and its position.
Json export_cameras(const Scene& scene) {
    Json cameras = Json::array();
    for (const int frame : scene.frames.empty() ? std::vector{1} : list_frames(scene.frames)) {
        const dmat4 m = pose_at(scene, frame).cameras.front().to_world;
        cameras.push_back({triple(m[0]), triple(m[1]), triple(m[2]), triple(m[3])});
    }
    return cameras;
}

}  // namespace
}  // namespace lamplight

int main(int argc, char** argv) try {
    using namespace lamplight;
    const bool with_parts = argc == 2;
    if (!with_parts && (argc != 3 || std::string_view{argv[2]} != "--without-parts"))
        throw InputError{"usage: export_scene SCENE [--without-parts]"};
    const Scene scene = load_scene(argv[1], ignore_log);
    std::cout << Json{{"version", 1},
                      {"file", std::filesystem::absolute(scene.file).string()},
                      {"parts", with_parts ? export_parts(scene) : Json::array()},
                      {"lights", export_lights(scene)},
                      {"background", triple(scene.background.radiance)},
                      {"fov", scene.cameras.front().fov},
                      {"cameras", export_cameras(scene)}};
} catch (const std::exception& error) {
    std::cerr << "error: " << error.what() << '\n';
    return 2;
}
