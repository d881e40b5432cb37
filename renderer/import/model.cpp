#include "import/model.hpp"

#include <map>
#include <set>

#include <fmt/core.h>

#include "core/name_table.hpp"
#include "import/gltf/gltf_reader.hpp"
#include "import/obj_reader.hpp"
#include "import/paths.hpp"
#include "import/ply_reader.hpp"
#include "import/text.hpp"

namespace lamplight {

bool is_model_file(const std::filesystem::path& file) {
    const std::string extension = extension_of(file);
    return extension == ".glb" || extension == ".gltf" || extension == ".obj" || extension == ".ply";
}

std::optional<std::string> how_to_convert(const std::filesystem::path& file) {
    const std::string extension = extension_of(file);
    if (extension == ".ifc") {
        return fmt::format("IFC files are not read; convert it with IfcOpenShell: IfcConvert {} {}",
                           quote(file.filename().string()), quote(file.stem().string() + ".glb"));
    }
    constexpr const char* then = "and export it as glTF 2.0 (.glb), with Cameras and Punctual Lights ticked";
    if (extension == ".blend")
        return fmt::format("Blender's files are not read; render it with the Lamplight add-on, or open it {}",
                           then);
    if (extension == ".dae")
        return fmt::format("COLLADA files are not read; import it into Blender 4.5 or earlier, {}", then);
    constexpr NameTable<const char*, 6> formats{{{".fbx", "FBX"},
                                                 {".usd", "USD"},
                                                 {".usda", "USD"},
                                                 {".usdc", "USD"},
                                                 {".usdz", "USD"},
                                                 {".stl", "STL"}}};
    for (const auto& [ending, format] : formats) {
        if (extension == ending)
            return fmt::format("{} files are not read; import it into Blender, {}", format, then);
    }
    return std::nullopt;
}

Model read_model(Importer& importer, const std::filesystem::path& file, const ModelChoices& choices) {
    const std::string extension = extension_of(file);
    if (extension == ".obj") return read_obj(importer, file);
    if (extension == ".ply") return read_ply(importer, file);
    return gltf::read(importer, file, choices);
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
        node.starts_model = node.parent < 0;
        node.parent = in_scene(node.parent);
        animation.nodes.push_back(node);
    }
    const bool whole = model.objects.size() == 1 && !placement.name.empty();
    for (const Model::Object& object : model.objects) {
        scene.instances.push_back({whole ? placement.name : named(object.name), object.mesh,
                                   placement.material, dmat4{1}, placement.group});
        animation.instance_nodes.push_back(in_scene(object.node));
        if (!object.deformer) continue;
        importer.reserve(object.deformer->joints.size() + object.deformer->weights.size(),
                         sizeof(Deformer::Joint), place);
        Deformer& deformer = animation.deformers[scene.instances.size() - 1] = *object.deformer;
        deformer.root = placement.node;
        for (Deformer::Joint& joint : deformer.joints) joint.node = in_scene(joint.node);
    }
    for (const auto& [light, rig] : model.lights) {
        scene.lights.emplace_back(light).name = named(light.name);
        scene.lights.back().group = placement.group.value_or(0);
        animation.lights.emplace_back(rig).node = in_scene(rig.node);
        animation.lights.back().range = rig.range.scaled(placement.unit);
    }
    for (const auto& [camera, rig] : model.cameras) {
        scene.cameras.emplace_back(camera).name = named(camera.name);
        CameraRig& placed = animation.cameras.emplace_back(rig);
        placed.node = in_scene(rig.node);
        for (Channel* length : {&placed.height, &placed.near, &placed.far})
            *length = length->scaled(placement.unit);
    }
}

void name_cameras_apart(std::vector<Camera>& cameras) {
    std::set<std::string> taken;
    for (const Camera& camera : cameras) taken.insert(camera.name);
    std::map<std::string, int> uses;
    for (Camera& camera : cameras) {
        const std::string name = camera.name;
        int& count = uses[name];
        if (++count == 1) continue;
        while (!taken.insert(camera.name = name + "." + std::to_string(count)).second) ++count;
    }
}

}  // namespace lamplight
