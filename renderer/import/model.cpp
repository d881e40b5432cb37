#include "import/model.hpp"

#include "import/gltf/gltf_reader.hpp"
#include "import/obj_reader.hpp"
#include "import/paths.hpp"
#include "import/ply_reader.hpp"

namespace lamplight {

bool is_model_file(const std::filesystem::path& file) {
    const std::string extension = extension_of(file);
    return extension == ".glb" || extension == ".gltf" || extension == ".obj" || extension == ".ply";
}

Model read_model(Importer& importer, const std::filesystem::path& file, const std::string& gltf_scene) {
    const std::string extension = extension_of(file);
    if (extension == ".obj") return read_obj(importer, file);
    if (extension == ".ply") return read_ply(importer, file);
    return gltf::read(importer, file, gltf_scene);
}

void place_model(Importer& importer, const Model& model, const Placement& placement,
                 const std::string& place) {
    importer.reserve(model.nodes.size() + model.objects.size() + model.lights.size() + model.cameras.size(),
                     sizeof(Light) + sizeof(LightRig) + placement.name.size(), place);
    Scene& scene = importer.scene;
    Animation& animation = scene.animation;
    const int first = static_cast<int>(animation.nodes.size());
    const auto in_scene = [&](int node) { return node < 0 ? placement.node : first + node; };
    const auto named = [&](const std::string& part) {
        importer.reserve(part.size(), 1, place);
        return placement.name.empty() ? part : placement.name + "/" + part;
    };

    for (Node node : model.nodes) {
        node.parent = in_scene(node.parent);
        animation.nodes.push_back(node);
    }
    const bool whole = model.objects.size() == 1 && !placement.name.empty();
    for (const Model::Object& object : model.objects) {
        scene.instances.push_back(
            {whole ? placement.name : named(object.name), object.mesh, placement.material});
        animation.instance_nodes.push_back(in_scene(object.node));
    }
    for (const auto& [light, rig] : model.lights) {
        scene.lights.emplace_back(light).name = named(light.name);
        animation.lights.emplace_back(rig).node = in_scene(rig.node);
    }
    for (const auto& [camera, rig] : model.cameras) {
        scene.cameras.emplace_back(camera).name = named(camera.name);
        animation.cameras.emplace_back(rig).node = in_scene(rig.node);
    }
}

}  // namespace lamplight
