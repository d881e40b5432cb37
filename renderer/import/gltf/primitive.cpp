#include "import/gltf/primitive.hpp"

#include <numeric>

#include <fmt/core.h>

#include "import/gltf/draco_mesh.hpp"
#include "import/gltf/extensions.hpp"
#include "import/polygon.hpp"
#include "import/tangents.hpp"
#include "import/text.hpp"
#include "import/vertex_data.hpp"
#include "scene/deformation.hpp"

namespace lamplight::gltf {
namespace {

enum class Mode { triangles = 4, strip = 5, fan = 6 };

std::vector<glm::uvec3> assemble(const std::vector<std::uint32_t>& indices, Mode mode) {
    std::vector<glm::uvec3> triangles;
    triangles.reserve(mode == Mode::triangles ? indices.size() / 3 : indices.size());
    for (std::size_t i = 0; i + 2 < indices.size(); i += mode == Mode::triangles ? 3 : 1) {
        glm::uvec3 triangle{indices[mode == Mode::fan ? 0 : i], indices[i + 1], indices[i + 2]};
        if (mode == Mode::strip && i % 2 == 1) std::swap(triangle.y, triangle.z);
        // Strips are stitched together with repeated indices.
        if (triangle.x != triangle.y && triangle.y != triangle.z && triangle.z != triangle.x) {
            triangles.push_back(triangle);
        }
    }
    return triangles;
}

class PrimitiveReader {
public:
    PrimitiveReader(Document& document, const Value& json)
        : document_{document}, json_{json}, place_{json.place()} {
        if (const Value extension = json.extension("KHR_draco_mesh_compression"))
            draco_.emplace(document, extension);
    }

    Primitive read(Mode mode, int material) {
        Primitive primitive{.material = material};
        const Accessor positions = attribute("POSITION", {3});
        vertex_count_ = positions.size();
        primitive.triangles = assemble(indices(mode), draco_ ? Mode::triangles : mode);
        vertices_ = gather_vertices(primitive.triangles, vertex_count_);

        primitive.positions = gather<vec3>(positions, json_["attributes"]["POSITION"], element);
        // Exporters write NaN for the normals and tangents of degenerate faces.
        primitive.normals = values<vec3>(
            "NORMAL", {3}, [](const Accessor& a, std::size_t i) { return unit_or_zero(a.unchecked(i)); });
        primitive.tangents = values<vec4>("TANGENT", {4}, [](const Accessor& a, std::size_t i) {
            const dvec4 tangent = a.unchecked(i);
            return vec4{unit_or_zero(tangent), tangent.w < 0 ? -1 : 1};
        });
        primitive.colors = values<vec4>(
            "COLOR_0", {3, 4}, [](const Accessor& a, std::size_t i) { return glm::clamp(a[i], 0.0, 1.0); });
        for (int set = 0; set < limits::uv_sets; ++set) {
            auto uvs = values<vec2>(fmt::format("TEXCOORD_{}", set), {2}, element);
            if (uvs.empty()) break;
            primitive.uv_sets.push_back(std::move(uvs));
        }
        const Texture& normal_map = document_.importer().scene.materials[material].normal_texture;
        if (primitive.normals.empty()) {
            primitive.tangents.clear();
        } else if (primitive.tangents.empty() && normal_map &&
                   normal_map.uv_set < std::ssize(primitive.uv_sets) && !primitive.triangles.empty()) {
            std::vector<std::uint32_t> sources = generate_tangents(primitive, normal_map.uv_set);
            for (std::uint32_t& source : sources) source = vertices_[source];
            vertices_ = std::move(sources);
        }
        return primitive;
    }

    /// For the primitive that `read` gave.
    Rigging read_rigging(const std::vector<vec3>& positions) const {
        Rigging rigging;
        for (const vec3& position : positions) rigging.bounds.extend(position);
        for (const Value& json : json_["targets"].items()) {
            const auto displacements = [&](const char* name) {
                return json[name] ? gather<vec3>(Accessor{document_, json[name], {3}}, json[name], element)
                                  : std::vector<vec3>{};
            };
            document_.importer().reserve(1, sizeof(Rigging::Target), json.place());
            Rigging::Target& target = rigging.targets.emplace_back(Rigging::Target{
                displacements("POSITION"), displacements("NORMAL"), displacements("TANGENT")});
            for (const vec3& displacement : target.positions) target.reach.extend(displacement);
            if (json["COLOR_0"] || json["TEXCOORD_0"])
                document_.importer().warn(place_ +
                                          ": its morph targets change its shape, but not its colours or UVs");
        }
        read_influences(positions, rigging);
        return rigging;
    }

private:
    static dvec4 element(const Accessor& accessor, std::size_t i) { return accessor[i]; }

    void read_influences(const std::vector<vec3>& positions, Rigging& rigging) const {
        std::vector<std::pair<std::vector<vec4>, std::vector<vec4>>> sets;
        for (int set = 0; set < limits::joint_sets && json_["attributes"][fmt::format("JOINTS_{}", set)];
             ++set) {
            sets.emplace_back(values<vec4>(fmt::format("JOINTS_{}", set), {4}, element),
                              values<vec4>(fmt::format("WEIGHTS_{}", set), {4}, element));
            if (sets.back().second.empty()) json_["attributes"].fail("the joints have no weights");
        }
        constexpr float most_joints = 65536;
        for (std::size_t vertex = 0; vertex < positions.size() && !sets.empty(); ++vertex) {
            const std::size_t first = rigging.influences.size();
            float total = 0;
            for (const auto& [joints, weights] : sets) {
                for (int c = 0; c < 4; ++c) {
                    const float joint = joints[vertex][c];
                    if (joint < 0 || joint >= most_joints)
                        json_["attributes"].fail(fmt::format("{} is not a joint", joint));
                    rigging.influences.push_back(
                        {static_cast<std::uint32_t>(joint), std::max(weights[vertex][c], 0.0F)});
                    total += rigging.influences.back().weight;
                }
            }
            if (!(total > 0)) total = rigging.influences[first].weight = 1;
            for (auto& [joint, weight] : std::span{rigging.influences}.subspan(first)) {
                if (!((weight /= total) > 0)) continue;
                if (joint >= rigging.joint_bounds.size()) rigging.joint_bounds.resize(joint + 1);
                rigging.joint_bounds[joint].extend(positions[vertex]);
            }
        }
    }

    Accessor attribute(const std::string& name, std::initializer_list<int> components) const {
        Accessor accessor{document_, json_["attributes"][name], components};
        if (draco_) draco_->fill(name, accessor);
        return accessor;
    }

    template <typename T, typename Read>
    std::vector<T> values(const std::string& name, std::initializer_list<int> components,
                          Read read_one) const {
        if (!json_["attributes"][name]) return {};
        return gather<T>(attribute(name, components), json_["attributes"][name], read_one);
    }

    template <typename T, typename Read>
    std::vector<T> gather(const Accessor& accessor, const Value& place, Read read_one) const {
        if (accessor.size() < vertex_count_)
            place.fail(fmt::format("{} values for {} vertices", accessor.size(), vertex_count_));
        document_.importer().reserve(vertices_.size(), sizeof(T), place_);
        std::vector<T> result;
        result.reserve(vertices_.size());
        for (const std::uint32_t vertex : vertices_) result.emplace_back(read_one(accessor, vertex));
        return result;
    }

    std::vector<std::uint32_t> indices(Mode mode) const {
        std::vector<std::uint32_t> indices = draco_ ? draco_->indices() : stored_indices();
        if (mode == Mode::triangles && indices.size() % 3 != 0) {
            json_.fail(fmt::format("{} corners do not make whole triangles", indices.size()));
        }
        for (const std::uint32_t index : indices) {
            if (index < vertex_count_) continue;
            json_["indices"].fail(fmt::format("index {} is past the {} vertices", index, vertex_count_));
        }
        return indices;
    }

    std::vector<std::uint32_t> stored_indices() const {
        std::optional<Accessor> accessor;
        if (json_["indices"]) accessor = Accessor{document_, json_["indices"], {1}};
        if (accessor && !accessor->holds_indices())
            accessor->json().fail("indices must be unsigned integers");
        const std::size_t count = accessor ? accessor->size() : vertex_count_;
        // In a strip, each index makes a triangle and may bring a vertex.
        document_.importer().reserve(count, sizeof(std::uint32_t) + sizeof(glm::uvec3) + sizeof(vec3),
                                     place_);
        std::vector<std::uint32_t> indices(count);
        for (std::size_t i = 0; i < count; ++i) {
            indices[i] = accessor ? static_cast<std::uint32_t>(accessor->unchecked(i).x) : i;
        }
        return indices;
    }

    Document& document_;
    const Value& json_;
    std::string place_;
    std::optional<DracoMesh> draco_;
    std::size_t vertex_count_ = 0;
    std::vector<std::uint32_t> vertices_;
};

}  // namespace

std::optional<Primitive> read_primitive(Document& document, Materials& materials, const Value& json,
                                        const std::string& object, bool deforms) {
    if (json["extensions"]) warn_of_left_out(document, json, quote(object));
    const std::uint64_t mode = json["mode"].integer(static_cast<int>(Mode::triangles));
    if (mode > static_cast<int>(Mode::fan)) json["mode"].fail(fmt::format("unknown primitive mode {}", mode));
    if (mode < static_cast<int>(Mode::triangles)) {
        document.importer().warn(
            fmt::format("{}: the points and lines of {} have no surface and are not drawn", document.file(),
                        quote(object)));
        return std::nullopt;
    }
    if (!json["attributes"]["POSITION"]) return std::nullopt;

    PrimitiveReader reader{document, json};
    Primitive primitive = reader.read(static_cast<Mode>(mode), materials.of(json));
    if (primitive.triangles.empty()) return std::nullopt;
    if (deforms) primitive.rigging = std::make_shared<Rigging>(reader.read_rigging(primitive.positions));
    return primitive;
}

}  // namespace lamplight::gltf
