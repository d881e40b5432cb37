// A libFuzzer target for one file format, whose extension is LAMPLIGHT_FUZZ_FORMAT. Every input must either
// be refused with an InputError or give a scene that keeps the promises of scene.hpp.
#include <fstream>

#include <fmt/core.h>
#include <unistd.h>

#include "import/load_scene.hpp"
#include "scene/pose.hpp"

namespace lamplight {
namespace {

namespace fs = std::filesystem;

void require(bool promise, const char* what) {
    if (promise) return;
    fmt::print(stderr, "the scene breaks a promise: {}\n", what);
    std::abort();
}

template <int N, typename T>
bool finite(const glm::vec<N, T>& v) {
    return !glm::any(glm::isnan(v)) && !glm::any(glm::isinf(v));
}

bool finite(const dmat4& m) {
    return finite(m[0]) && finite(m[1]) && finite(m[2]) && finite(m[3]);
}

void check(const Scene& scene, const Primitive& primitive) {
    const auto check_attribute = [&](const auto& values) {
        require(values.empty() || values.size() == primitive.positions.size(), "one value a position");
        for (const auto& value : values) require(finite(value), "finite vertices");
    };
    check_attribute(primitive.positions);
    check_attribute(primitive.normals);
    check_attribute(primitive.tangents);
    check_attribute(primitive.colors);
    for (const auto& uvs : primitive.uv_sets) check_attribute(uvs);
    for (const glm::uvec3& t : primitive.triangles)
        require(std::max({t.x, t.y, t.z}) < primitive.positions.size(), "indices in range");
    const Material& material = scene.materials.at(primitive.material);
    require(finite(material.color) && finite(material.emission) && finite(material.specular_color),
            "finite colours");
    require(material.roughness >= 0 && material.roughness <= 1 && material.ior >= 1, "a sound material");
}

void check(const Scene& scene) {
    require(!scene.cameras.empty(), "a camera");
    for (const Image& image : scene.images)
        require(borrow_texels(image)->size == image.size, "images as promised");
    for (const Instance& instance : scene.instances) require(finite(instance.to_world), "finite transforms");
    for (const Mesh& mesh : scene.meshes) {
        for (const Primitive& primitive : mesh.primitives) check(scene, primitive);
    }
    const FrameRange keyed = find_motion(scene).keyed;
    const Pose pose = pose_at(scene, (keyed.first + keyed.last) / 2.0);
    for (const dmat4& to_world : pose.instances) require(finite(to_world), "finite poses");
    for (const auto& [instance, deformation] : pose.deformations) {
        for (const Primitive& primitive : scene.meshes[scene.instances[instance].mesh].primitives)
            require(deform(primitive, deformation).positions.size() == primitive.positions.size(),
                    "whole deformations");
    }
    for (const Camera& camera : pose.cameras) require(finite(camera.to_world), "finite cameras");
    for (const Light& light : pose.lights) {
        require(finite(light.position) && finite(light.tangent) && finite(light.strength), "finite lights");
        require(light.beam({0.6F, -0.48F, -0.64F}) >= 0, "sound profiles");
    }
}

/// Writes the input into the working folder and returns the file to load. Some formats need a file that names
/// them.
fs::path write_input(std::string_view bytes) {
    const std::string stem = fmt::format("input-{}", ::getpid());
    fs::path file = stem + "." LAMPLIGHT_FUZZ_FORMAT;
    std::ofstream{file, std::ios::binary} << bytes;
    if (file.extension() == ".hdr" || file.extension() == ".ies" || file.extension() == ".ldt") {
        const char* user = file.extension() == ".hdr"
                               ? "background: {{file: {}}}"
                               : "lights: [{{type: point, position: [0, 0, 0], profile: {}}}]";
        std::ofstream{stem + ".yaml"} << fmt::format(fmt::runtime(user), file.string());
        return stem + ".yaml";
    }
    if (file.extension() != ".mtl") return file;
    std::ofstream{stem + ".obj"} << "mtllib " << file.string()
                                 << "\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
    return stem + ".obj";
}

}  // namespace
}  // namespace lamplight

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
    try {
        lamplight::check(lamplight::load_scene(lamplight::write_input({data, size}), lamplight::ignore_log));
    } catch (const lamplight::InputError&) {
        // Refusal is a right answer.
    }
    return 0;
}
