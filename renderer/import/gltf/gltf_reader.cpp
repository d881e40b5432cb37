#include "import/gltf/gltf_reader.hpp"

#include <fmt/core.h>
#include <glm/trigonometric.hpp>

#include "import/gltf/accessor.hpp"
#include "import/gltf/clips.hpp"
#include "import/gltf/extensions.hpp"
#include "import/gltf/node_contents.hpp"
#include "import/gltf/primitive.hpp"
#include "import/text.hpp"
#include "scene/deformation.hpp"

namespace lamplight::gltf {
namespace {

/// The nodes without a parent. Checks that the hierarchy is a forest.
std::vector<std::size_t> find_roots(const Value& nodes) {
    std::vector<std::optional<std::size_t>> parents(nodes.size());
    for (std::size_t i = 0; i < nodes.size(); ++i) {
        for (const Value& child : nodes.at(i)["children"].items()) {
            auto& parent = parents[child.index_into(nodes)];
            if (parent)
                child.fail(fmt::format("node {} has two parents, or lies on a cycle", child.integer()));
            parent = i;
        }
    }
    std::vector<std::size_t> roots;
    std::vector<std::optional<std::size_t>> reached_from(nodes.size());
    for (std::size_t i = 0; i < nodes.size(); ++i) {
        if (!parents[i]) roots.push_back(i);
        std::optional<std::size_t> node = i;
        for (; node && !reached_from[*node]; node = parents[*node]) reached_from[*node] = i;
        if (node && reached_from[*node] == i) nodes.at(*node).fail("the node lies on a cycle");
    }
    return roots;
}

Value choose_scene(const Document& document, const std::string& wanted) {
    const Value scenes = document["scenes"];
    if (wanted.empty()) return scenes.at(document["scene"] ? document["scene"].index_into(scenes) : 0);
    if (const auto index = find_named(scenes, wanted)) return scenes.at(*index);
    document.root().fail("it has no scene " + quote(wanted),
                         fmt::format("give a scene's name, or an index below {}", scenes.size()));
}

class SceneReader {
public:
    SceneReader(Document& document, const ModelChoices& choices)
        : document_{document},
          clips_{document, choices.clip},
          materials_{document, clips_, choices.variant} {}

    Model read(const std::string& scene_name) {
        const Value list = document_["nodes"];
        std::vector<std::size_t> roots = find_roots(list);
        if (const Value scene = choose_scene(document_, scene_name)) {
            roots.clear();
            for (const Value& root : scene["nodes"].items()) roots.push_back(root.index_into(list));
        }
        document_.importer().reserve(list.size(), sizeof(Node), list.place());

        // Depth first, without recursion: hierarchies can be very deep.
        std::vector<std::pair<std::size_t, int>> pending;
        for (std::size_t i = roots.size(); i-- > 0;) pending.emplace_back(roots[i], -1);
        std::vector<int> placed(list.size(), -1);
        while (!pending.empty()) {
            const auto [index, parent] = pending.back();
            pending.pop_back();
            const Value json = list.at(index);
            if (placed[index] >= 0) json.fail("the node is in the scene twice");
            const int node = placed[index] = add_node(read_node(json, clips_), parent);
            read_contents(json, index, node);
            const Value children = json["children"];
            for (std::size_t i = children.size(); i-- > 0;)
                pending.emplace_back(children.at(i).integer(), node);
        }
        for (Model::Object& object : model_.objects) {
            if (!object.deformer) continue;
            for (Deformer::Joint& joint : object.deformer->joints) {
                if (placed[joint.node] < 0)
                    list.at(joint.node).fail("this joint of " + quote(object.name) + " is not in the scene");
                joint.node = placed[joint.node];
            }
        }
        clips_.warn_of_unused();
        return std::move(model_);
    }

private:
    int add_node(const Node& node, int parent) {
        model_.nodes.emplace_back(node).parent = parent;
        hidden_.push_back((parent >= 0 && hidden_[parent]) ||
                          (!node.visible.keyed() && node.visible.value.x == 0));
        return static_cast<int>(model_.nodes.size()) - 1;
    }

    void read_contents(const Value& json, std::size_t index, int node) {
        const auto name_with = [&](const Value& content) {
            std::string name = json["name"].text("");
            if (name.empty()) name = content["name"].text("");
            document_.importer().reserve(name.size(), 1, json.place());
            return name.empty() ? fmt::format("node {}", index) : name;
        };
        if (json["extensions"])
            warn_of_left_out(document_, json, "the node " + quote(json["name"].text(std::to_string(index))));
        if (json["mesh"] && !hidden_[node])
            add_object(json, name_with(document_.item("meshes", json["mesh"])), node);
        if (json["camera"]) {
            const Value content = document_.item("cameras", json["camera"]);
            auto& [camera, rig] = model_.cameras.emplace_back(read_camera(content, clips_));
            camera.name = name_with(content);
            rig.node = node;
        }
        if (const Value reference = json.extension("KHR_lights_punctual")["light"];
            reference && !hidden_[node]) {
            const Value lights = document_.root().extension("KHR_lights_punctual")["lights"];
            const Value content = lights.at(reference.index_into(lights));
            auto& [light, rig] = model_.lights.emplace_back(read_light(content, clips_));
            light.name = name_with(content);
            rig.node = node;
        }
    }

    void add_object(const Value& json, const std::string& name, int node) {
        const Value mesh_json = document_.item("meshes", json["mesh"]);
        Deformer deformer;
        if (json["skin"]) deformer.joints = read_skin(document_, document_.item("skins", json["skin"]));
        const std::size_t targets = mesh_json["primitives"].at(0)["targets"].size();
        const Value weights = json["weights"] ? json["weights"] : mesh_json["weights"];
        for (std::size_t i = 0; i < targets; ++i)
            deformer.weights.push_back(clips_.weight(json["weights"], i, targets, weights.at(i).number(0)));
        const auto acts = [](const Channel& weight) { return weight.keyed() || weight.value.x != 0; };
        const bool deforms = !deformer.joints.empty() || std::ranges::any_of(deformer.weights, acts);
        document_.importer().reserve(deformer.joints.size() + targets, sizeof(Deformer::Joint), json.place());

        const std::optional<int> mesh = read_mesh(json["mesh"], name, deforms);
        if (!mesh) return;
        Model::Object object{name, *mesh, node};
        if (deforms) object.deformer = deformer;
        for (const Primitive& primitive : document_.importer().scene.meshes[*mesh].primitives) {
            if (deformer.joints.empty() || primitive.rigging->joint_bounds.size() <= deformer.joints.size())
                continue;
            json["skin"].fail(
                fmt::format("{} uses more than the skin's {} joints", quote(name), deformer.joints.size()));
        }
        if (const Value attributes = json.extension("EXT_mesh_gpu_instancing")["attributes"]) {
            add_instances(attributes, object);
        } else {
            model_.objects.push_back(std::move(object));
        }
    }

    void add_instances(const Value& attributes, const Model::Object& object) {
        std::optional<std::size_t> count;
        const auto attribute = [&](const char* name, int components) -> std::optional<Accessor> {
            if (!attributes[name]) return std::nullopt;
            Accessor accessor{document_, attributes[name], {components}};
            if (count && *count != accessor.size()) attributes.fail("the attributes differ in length");
            count = accessor.size();
            return accessor;
        };
        const auto scales = attribute("SCALE", 3);
        const auto rotations = attribute("ROTATION", 4);
        const auto translations = attribute("TRANSLATION", 3);
        // Each is held twice, in the model and in the scene.
        document_.importer().reserve(
            count.value_or(1),
            2 * (sizeof(Node) + object.name.size() +
                 (object.deformer ? sizeof(Deformer::Joint) *
                                        (object.deformer->joints.size() + object.deformer->weights.size())
                                  : 0)),
            attributes.place());
        for (std::size_t i = 0; i < count.value_or(1); ++i) {
            Node node;
            if (scales) node.scale.value = (*scales)[i];
            if (rotations) node.rotation.value = unit_quaternion((*rotations)[i], attributes);
            if (translations) node.translation.value = (*translations)[i];
            model_.objects.push_back({fmt::format("{} {}", object.name, i), object.mesh,
                                      add_node(node, object.node), object.deformer});
        }
    }

    std::optional<int> read_mesh(const Value& index, const std::string& name, bool deforms) {
        const auto [known, fresh] = meshes_.emplace(std::pair{index.integer(), deforms}, std::nullopt);
        if (!fresh) return known->second;
        const Value json = document_.item("meshes", index);
        Mesh mesh;
        for (const Value& part : json["primitives"].items()) {
            if (auto primitive = read_primitive(document_, materials_, part, name, deforms)) {
                mesh.primitives.push_back(std::move(*primitive));
            }
        }
        if (!mesh.primitives.empty()) known->second = document_.importer().add_mesh(std::move(mesh));
        return known->second;
    }

    Document& document_;
    Clips clips_;
    Materials materials_;
    std::map<std::pair<std::size_t, bool>, std::optional<int>> meshes_;
    std::vector<bool> hidden_;  ///< By node of the model: in every frame.
    Model model_;
};

}  // namespace

Model read(Importer& importer, const std::filesystem::path& file, const ModelChoices& choices) {
    Document document{importer, file};
    const Value version = document["asset"]["version"];
    if (!version.text().starts_with("2."))
        version.fail("this is glTF " + quote(version.text()), "export it as 2.0");
    check_extensions(document);
    return SceneReader{document, choices}.read(choices.scene);
}

}  // namespace lamplight::gltf
