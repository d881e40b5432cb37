#include "import/gltf/gltf_reader.hpp"

#include <fmt/core.h>
#include <glm/trigonometric.hpp>

#include "import/gltf/accessor.hpp"
#include "import/gltf/node_animation.hpp"
#include "import/gltf/primitive.hpp"
#include "import/text.hpp"

namespace lamplight::gltf {
namespace {

bool supported(std::string_view extension) {
    constexpr std::array known{"EXT_mesh_gpu_instancing",
                               "EXT_texture_webp",
                               "KHR_draco_mesh_compression",
                               "KHR_lights_punctual",
                               "KHR_materials_emissive_strength",
                               "KHR_materials_ior",
                               "KHR_materials_specular",
                               "KHR_materials_transmission",
                               "KHR_materials_volume",
                               "KHR_mesh_quantization",
                               "KHR_texture_transform"};
    return std::find(known.begin(), known.end(), extension) != known.end();
}

void check_version_and_extensions(const Document& document) {
    const Value version = document["asset"]["version"];
    if (!version.text().starts_with("2."))
        version.fail("this is glTF " + quote(version.text()), "export it as 2.0");
    for (const Value& name : document["extensionsRequired"].items()) {
        if (supported(name.text())) continue;
        document.root().fail(
            fmt::format("it requires the extension {}, which is not supported", quote(name.text())),
            "export the model without it");
    }
    for (const Value& name : document["extensionsUsed"].items()) {
        if (supported(name.text())) continue;
        document.importer().warn(
            fmt::format("{}: the extension {} is ignored", document.file(), quote(name.text())));
    }
}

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
    for (const Value& scene : scenes.items()) {
        if (scene["name"].text("") == wanted) return scene;
    }
    for (std::size_t i = 0; i < scenes.size(); ++i) {
        if (std::to_string(i) == wanted) return scenes.at(i);
    }
    document.root().fail("it has no scene " + quote(wanted),
                         fmt::format("give a scene's name, or an index below {}", scenes.size()));
}

std::pair<Light, LightRig> read_light(const Value& json) {
    Light light;
    LightRig rig{.direction = {{0, 0, -1, 0}}};
    rig.color.value = glm::max(json["color"].vector(3, dvec4{1}), 0.0);
    rig.strength.value = dvec4{json["intensity"].number(1)};
    if (rig.strength.value.x < 0)
        json["intensity"].fail("a light cannot be negative", "remove it or make it positive");
    if (json["range"].number(0) > 0) light.range = static_cast<float>(json["range"].number());

    const std::string type = json["type"].text();
    if (type == "directional") {
        light.type = LightType::sun;
    } else if (type == "spot") {
        light.type = LightType::spot;
        const auto angle = [&](const char* key, double fallback) {
            return dvec4{std::clamp(glm::degrees(json["spot"][key].number(fallback)), 0.0, 90.0)};
        };
        rig.inner_angle.value = angle("innerConeAngle", 0);
        rig.outer_angle.value = angle("outerConeAngle", std::numbers::pi / 4);
    } else if (type != "point") {
        json["type"].fail("unknown light type " + quote(type), "use point, spot or directional");
    }
    return {light, rig};
}

std::pair<Camera, CameraRig> read_camera(const Value& json) {
    Camera camera;
    CameraRig rig;
    double aspect = 0;
    camera.orthographic = json["type"].text() == "orthographic";
    if (camera.orthographic) {
        const Value view = json["orthographic"];
        const double half_height = std::abs(view["ymag"].number());
        if (half_height == 0) view["ymag"].fail("the view has no height");
        rig.height.value.x = 2 * half_height;
        aspect = std::abs(view["xmag"].number()) / half_height;
    } else {
        const Value fov = json["perspective"]["yfov"];
        if (fov.number() <= 0 || fov.number() >= std::numbers::pi)
            fov.fail("the angle must lie between 0 and pi");
        rig.fov.value.x = glm::degrees(fov.number());
        aspect = json["perspective"]["aspectRatio"].number(0);
    }
    if (aspect > 0) camera.aspect = static_cast<float>(std::min(aspect, limits::magnitude));
    return {camera, rig};
}

class SceneReader {
public:
    explicit SceneReader(Document& document) : document_{document}, materials_{document} {}

    Model read(const std::string& scene_name) {
        const Value list = document_["nodes"];
        std::vector<std::size_t> roots = find_roots(list);
        if (const Value scene = choose_scene(document_, scene_name)) {
            roots.clear();
            for (const Value& root : scene["nodes"].items()) roots.push_back(root.index_into(list));
        }
        const std::vector<Node> nodes = read_nodes(document_);

        // Depth first, without recursion: hierarchies can be very deep.
        std::vector<std::pair<std::size_t, int>> pending;
        for (std::size_t i = roots.size(); i-- > 0;) pending.emplace_back(roots[i], -1);
        std::vector<bool> placed(nodes.size());
        while (!pending.empty()) {
            const auto [index, parent] = pending.back();
            pending.pop_back();
            const Value json = list.at(index);
            if (placed[index]) json.fail("the node is in the scene twice");
            placed[index] = true;
            const int node = add_node(nodes[index], parent);
            read_contents(json, index, node);
            const Value children = json["children"];
            for (std::size_t i = children.size(); i-- > 0;)
                pending.emplace_back(children.at(i).integer(), node);
        }
        return std::move(model_);
    }

private:
    int add_node(const Node& node, int parent) {
        model_.nodes.emplace_back(node).parent = parent;
        return static_cast<int>(model_.nodes.size()) - 1;
    }

    void read_contents(const Value& json, std::size_t index, int node) {
        const auto name_with = [&](const Value& content) {
            std::string name = json["name"].text("");
            if (name.empty()) name = content["name"].text("");
            document_.importer().reserve(name.size(), 1, json.place());
            return name.empty() ? fmt::format("node {}", index) : name;
        };
        if (json["mesh"]) add_object(json, name_with(document_.item("meshes", json["mesh"])), node);
        if (json["camera"]) {
            const Value content = document_.item("cameras", json["camera"]);
            auto& [camera, rig] = model_.cameras.emplace_back(read_camera(content));
            camera.name = name_with(content);
            rig.node = node;
        }
        if (const Value reference = json.extension("KHR_lights_punctual")["light"]) {
            const Value lights = document_.root().extension("KHR_lights_punctual")["lights"];
            const Value content = lights.at(reference.index_into(lights));
            auto& [light, rig] = model_.lights.emplace_back(read_light(content));
            light.name = name_with(content);
            rig.node = node;
        }
    }

    void add_object(const Value& json, const std::string& name, int node) {
        if (json["skin"]) {
            const std::string skin = document_.item("skins", json["skin"])["name"].text(name);
            document_.importer().warn(
                fmt::format("{}: the skin {} of {} is ignored; the mesh keeps its bind pose", json.place(),
                            quote(skin), quote(name)));
        }
        const std::optional<int> mesh = read_mesh(json["mesh"], name);
        if (!mesh) return;
        if (const Value attributes = json.extension("EXT_mesh_gpu_instancing")["attributes"]) {
            add_instances(attributes, {name, *mesh, node});
        } else {
            model_.objects.push_back({name, *mesh, node});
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
        document_.importer().reserve(count.value_or(1), 2 * (sizeof(Node) + object.name.size()),
                                     attributes.place());
        for (std::size_t i = 0; i < count.value_or(1); ++i) {
            Node node;
            if (scales) node.scale.value = (*scales)[i];
            if (rotations) node.rotation.value = unit_quaternion((*rotations)[i], attributes);
            if (translations) node.translation.value = (*translations)[i];
            model_.objects.push_back(
                {fmt::format("{} {}", object.name, i), object.mesh, add_node(node, object.node)});
        }
    }

    std::optional<int> read_mesh(const Value& index, const std::string& name) {
        const auto [known, fresh] = meshes_.emplace(index.integer(), std::nullopt);
        if (!fresh) return known->second;
        const Value json = document_.item("meshes", index);
        Mesh mesh;
        for (const Value& part : json["primitives"].items()) {
            if (auto primitive = read_primitive(document_, materials_, part)) {
                mesh.primitives.push_back(std::move(*primitive));
            }
            if (part["targets"].size() == 0) continue;
            document_.importer().warn(
                fmt::format("{}: the morph targets of {} are ignored; it keeps its base shape", json.place(),
                            quote(json["name"].text(name))));
        }
        if (!mesh.primitives.empty()) known->second = document_.importer().add_mesh(std::move(mesh));
        return known->second;
    }

    Document& document_;
    Materials materials_;
    std::map<std::size_t, std::optional<int>> meshes_;
    Model model_;
};

}  // namespace

Model read(Importer& importer, const std::filesystem::path& file, const std::string& scene) {
    Document document{importer, file};
    check_version_and_extensions(document);
    return SceneReader{document}.read(scene);
}

}  // namespace lamplight::gltf
