#include <fmt/core.h>

#include "import/model.hpp"
#include "import/paths.hpp"
#include "import/vertex_data.hpp"
#include "import/yaml/fields.hpp"
#include "import/yaml/sections.hpp"
#include "scene/shapes.hpp"

namespace lamplight::yaml {
namespace {

/// From a model's own units and up axis to metres with Y up.
dmat4 read_convention(const Fields& fields) {
    dmat4 matrix{1};
    if (const Value* up = fields["up"]) {
        const NameTable<glm::dmat3, 2> axes{
            {{"y", glm::dmat3{1}}, {"z", glm::dmat3{1, 0, 0, 0, 0, -1, 0, 1, 0}}}};
        matrix = choice(*up, axes);
    }
    if (const Value* units = fields["units"]) {
        constexpr NameTable<double, 6> metres{
            {{"m", 1}, {"cm", 0.01}, {"mm", 0.001}, {"km", 1000}, {"in", 0.0254}, {"ft", 0.3048}}};
        matrix = glm::dmat3{matrix} * choice(*units, metres);
    }
    return matrix;
}

class ObjectReader {
public:
    ObjectReader(Importer& importer, const MaterialNames& materials)
        : importer_{importer}, materials_{materials} {}

    void read(const Value& value, std::size_t number) {
        const Fields fields{&value,
                            "an object",
                            {"name", "file", "box", "sphere", "material", "translate", "rotate", "scale",
                             "up", "units", "scene", "clip", "variant", "group"}};
        const Value* file = fields["file"];
        const Value* box = fields["box"];
        const Value* sphere = fields["sphere"];
        const std::array sources{file, box, sphere};
        if (std::count(sources.begin(), sources.end(), nullptr) != 2) {
            value.fail(R"(an object is one "file", "box" or "sphere"; give exactly one of them)");
        }
        const auto choice_of = [&](const char* key) {
            const Value* name = fields[key];
            if (name != nullptr && (file == nullptr || !extension_of(text(*file)).starts_with(".gl")))
                name->fail(fmt::format("only a glTF file has {}s; remove this key", key));
            return name == nullptr ? "" : text(*name);
        };
        const ModelChoices choices{choice_of("scene"), choice_of("clip"), choice_of("variant")};

        Placement placement{read_node(fields)};
        const Node& node = importer_.scene.animation.nodes[placement.node];
        const dvec4& scale = node.scale.value;
        const double stretch = std::max({std::abs(scale.x), std::abs(scale.y), std::abs(scale.z)});
        placement.unit = glm::length(node.matrix[0]) * (node.scale.keyed() || stretch == 0 ? 1 : stretch);
        if (const Value* name = fields["name"]) placement.name = text(*name);
        if (const Value* name = fields["group"]) placement.group = read_group(importer_.scene, *name);
        if (const Value* name = fields["material"]) placement.material = find_material(*name);
        if (file != nullptr) {
            place_model(importer_, model(*file, choices), placement, value.place());
            return;
        }
        const std::string name = fmt::format("{} {}", box != nullptr ? "box" : "sphere", number);
        place_model(importer_, box != nullptr ? read_box(*box, name) : read_sphere(*sphere, name), placement,
                    value.place());
    }

private:
    int read_node(const Fields& fields) {
        Animation& animation = importer_.scene.animation;
        Node node{.matrix = read_convention(fields), .rotation = {}, .euler = true};
        fields.read("scale", {3, {}, true}, node.scale, animation);
        fields.read("rotate", point_shape, node.rotation, animation);
        fields.read("translate", point_shape, node.translation, animation);
        animation.nodes.push_back(node);
        return static_cast<int>(animation.nodes.size()) - 1;
    }

    int find_material(const Value& name) const {
        if (const auto found = materials_.find(text(name)); found != materials_.end()) return found->second;
        std::vector<std::string_view> known;
        for (const auto& entry : materials_) known.emplace_back(entry.first);
        name.fail(fmt::format("unknown material {}; {}", quote(name.text), suggest(name.text, known)));
    }

    /// A file that is placed many times is read once.
    const Model& model(const Value& name, const ModelChoices& choices) {
        const std::filesystem::path file = file_path(name).lexically_normal();
        if (!is_model_file(file))
            name.fail(how_to_convert(file).value_or(quote(name.text) +
                                                    " is not a model; use a .glb, .gltf, .obj or .ply file"));
        const std::pair key{file, choices};
        if (const auto known = models_.find(key); known != models_.end()) return known->second;
        return models_[key] = read_model(importer_, file, key.second);
    }

    /// The corners are stored as written, not scaled from a unit cube, so that abutting boxes meet exactly.
    Model read_box(const Value& value, const std::string& name) {
        const Fields fields{&value, "a box", {"min", "max"}};
        const dvec3 min = vector(fields.require("min"), point_shape);
        const dvec3 max = vector(fields.require("max"), point_shape);
        if (glm::any(glm::lessThan(max, min)))
            fields.require("max").fail("max is below min on some axis; swap the two there");
        const dvec3 origin = local_origin(std::array{min, max});
        Primitive box = make_box({min - origin, max - origin});
        if (box.triangles.empty())
            value.fail("the box has no area; make max exceed min on at least two axes");
        Model model = model_at(origin);
        model.objects.push_back({name, add_shape(std::move(box)), 0});
        return model;
    }

    Model read_sphere(const Value& value, const std::string& name) {
        const Fields fields{&value, "a sphere", {"center", "radius"}};
        const Value* center = fields["center"];
        Model model = model_at(center == nullptr ? dvec4{0} : vector(*center, point_shape));
        model.nodes[0].scale.value = dvec4{number(fields.require("radius"), positive)};
        if (!sphere_) sphere_ = add_shape(make_sphere(sphere_rings));
        model.objects.push_back({name, *sphere_, 0});
        return model;
    }

    int add_shape(Primitive shape) {
        if (!plain_) plain_ = importer_.add_material({.name = "default"});
        shape.material = *plain_;
        return importer_.add_mesh({{std::move(shape)}});
    }

    /// The surface then lies within 0.11% of the radius, and the area within 0.1% of the true one.
    static constexpr int sphere_rings = 48;

    Importer& importer_;
    const MaterialNames& materials_;
    std::map<std::pair<std::filesystem::path, ModelChoices>, Model> models_;
    std::optional<int> sphere_;
    std::optional<int> plain_;
};

}  // namespace

void read_objects(Importer& importer, const Value* section, const MaterialNames& materials) {
    if (section == nullptr) return;
    ObjectReader reader{importer, materials};
    std::size_t number = 0;
    for (const Value* object : list(*section)) reader.read(*object, ++number);
}

}  // namespace lamplight::yaml
