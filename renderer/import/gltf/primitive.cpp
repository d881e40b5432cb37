#include "import/gltf/primitive.hpp"

#include <numeric>

#include <fmt/core.h>

#include "import/gltf/draco_mesh.hpp"
#include "import/polygon.hpp"

namespace lamplight::gltf {
namespace {

enum class Mode { triangles = 4, strip = 5, fan = 6 };

std::vector<glm::uvec3> assemble(const std::vector<std::uint32_t>& indices, Mode mode) {
    std::vector<glm::uvec3> triangles;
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

/// The vertices that the triangles use, to which they are renumbered. Many small primitives may share one
/// large accessor, and must not each take a copy of it.
std::vector<std::uint32_t> gather_vertices(std::vector<glm::uvec3>& triangles, std::size_t vertex_count) {
    std::vector<std::uint32_t> used;
    if (vertex_count <= 3 * triangles.size()) {
        used.resize(vertex_count);
        std::iota(used.begin(), used.end(), 0);
        return used;
    }
    for (const glm::uvec3& triangle : triangles)
        used.insert(used.end(), {triangle.x, triangle.y, triangle.z});
    std::sort(used.begin(), used.end());
    used.erase(std::unique(used.begin(), used.end()), used.end());
    for (glm::uvec3& triangle : triangles) {
        for (int c = 0; c < 3; ++c) {
            triangle[c] = std::lower_bound(used.begin(), used.end(), triangle[c]) - used.begin();
        }
    }
    return used;
}

class PrimitiveReader {
public:
    PrimitiveReader(Document& document, const Value& json) : document_{document}, json_{json} {
        if (const Value extension = json.extension("KHR_draco_mesh_compression"))
            draco_.emplace(document, extension);
        vertex_count_ = attribute("POSITION", {3}).size();
    }

    Primitive read(Mode mode) {
        Primitive primitive;
        primitive.triangles = assemble(indices(mode), draco_ ? Mode::triangles : mode);
        vertices_ = gather_vertices(primitive.triangles, vertex_count_);

        primitive.positions =
            values<vec3>("POSITION", {3}, [](const Accessor& a, std::size_t i) { return a[i]; });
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
            auto uvs = values<vec2>(fmt::format("TEXCOORD_{}", set), {2},
                                    [](const Accessor& a, std::size_t i) { return a[i]; });
            if (uvs.empty()) break;
            primitive.uv_sets.push_back(std::move(uvs));
        }
        return primitive;
    }

private:
    Accessor attribute(const std::string& name, std::initializer_list<int> components) const {
        Accessor accessor{document_, json_["attributes"][name], components};
        if (draco_) draco_->fill(name, accessor);
        return accessor;
    }

    template <typename T, typename Read>
    std::vector<T> values(const std::string& name, std::initializer_list<int> components,
                          Read read_one) const {
        if (!json_["attributes"][name]) return {};
        const Accessor accessor = attribute(name, components);
        if (accessor.size() < vertex_count_) {
            json_["attributes"][name].fail(
                fmt::format("{} values for {} vertices", accessor.size(), vertex_count_));
        }
        document_.importer().reserve(vertices_.size(), sizeof(T), json_.place());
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
                                     json_.place());
        std::vector<std::uint32_t> indices(count);
        for (std::size_t i = 0; i < count; ++i) {
            indices[i] = accessor ? static_cast<std::uint32_t>(accessor->unchecked(i).x) : i;
        }
        return indices;
    }

    Document& document_;
    const Value& json_;
    std::optional<DracoMesh> draco_;
    std::size_t vertex_count_ = 0;
    std::vector<std::uint32_t> vertices_;
};

}  // namespace

std::optional<Primitive> read_primitive(Document& document, Materials& materials, const Value& json) {
    const std::uint64_t mode = json["mode"].integer(static_cast<int>(Mode::triangles));
    if (mode > static_cast<int>(Mode::fan)) json["mode"].fail(fmt::format("unknown primitive mode {}", mode));
    if (mode < static_cast<int>(Mode::triangles)) {
        document.importer().warn(document.file() + ": points and lines have no surface and are not drawn");
        return std::nullopt;
    }
    if (!json["attributes"]["POSITION"]) return std::nullopt;

    Primitive primitive = PrimitiveReader{document, json}.read(static_cast<Mode>(mode));
    if (primitive.triangles.empty()) return std::nullopt;
    primitive.material = materials.get(json["material"]);
    return primitive;
}

}  // namespace lamplight::gltf
