#include "import/ply_reader.hpp"

#include <map>

#include <fmt/core.h>

#include "import/mtl_reader.hpp"
#include "import/ply_file.hpp"
#include "import/polygon.hpp"
#include "import/vertex_data.hpp"

namespace lamplight {
namespace {

using Element = PlyFile::Element;

/// Where a row holds the components of a vector.
struct Columns {
    std::optional<std::size_t> x, y, z;

    explicit operator bool() const { return x && y && z; }
    dvec3 of(const PlyFile::Row& row) const { return {row[*x][0], row[*y][0], row[*z][0]}; }
};

Columns color_columns(const Element& element) {
    return {element.find({"red", "diffuse_red", "r"}), element.find({"green", "diffuse_green", "g"}),
            element.find({"blue", "diffuse_blue", "b"})};
}

/// Integer colours run to 255 unless they are 16 bits wide.
double full_color(const Element& element, const Columns& columns) {
    const Scalar type = element.properties[*columns.x].type;
    if (type == Scalar::float32 || type == Scalar::float64) return 1;
    return type == Scalar::uint16 ? full_scale(type) : 255;
}

class PlyReader {
public:
    PlyReader(Importer& importer, const std::filesystem::path& file)
        : importer_{importer}, file_{file}, ply_{importer, file} {}

    Model read() {
        for (const std::string& name : ply_.textures()) importer_.protect(file_, name);
        for (const Element& element : ply_.elements()) {
            if (element.name == "vertex" && vertex_count_ == 0) vertex_count_ = element.count;
        }
        for (const Element& element : ply_.elements()) {
            if (element.properties.empty()) continue;
            if (element.name == "vertex" && positions_.empty()) {
                read_vertices(element);
            } else if ((element.name == "face" || element.name == "tristrips") && face_ends_.empty()) {
                read_faces(element);
            } else {
                for (std::uint64_t i = 0; i < element.count; ++i) ply_.read(element, row_);
            }
        }
        if (face_ends_.empty() || positions_.size() != vertex_count_) {
            throw InputError{file_.string() +
                             ": the file has no faces; turn the point cloud into a mesh first"};
        }

        const dvec3 origin = local_origin(positions_);
        for (const dvec3& position : positions_) vertices_.positions.emplace_back(position - origin);
        Mesh mesh;
        for (auto& [texture, primitive] : split_by_texture(build())) {
            primitive.material = importer_.add_material(material_for(primitive, texture));
            mesh.primitives.push_back(std::move(primitive));
        }
        Model model = model_at(origin);
        if (mesh.primitives.empty()) return model;
        model.objects.push_back({file_.stem().string(), importer_.add_mesh(std::move(mesh)), 0});
        return model;
    }

private:
    dvec3 finite(const Columns& columns) const {
        const dvec3 value = columns.of(row_);
        if (glm::all(glm::lessThanEqual(glm::abs(value), dvec3{limits::magnitude}))) return value;
        ply_.fail(fmt::format("a position or colour is NaN, infinite or beyond {:g}; export the model again",
                              limits::magnitude));
    }

    void read_vertices(const Element& element) {
        const Columns position{element.find({"x"}), element.find({"y"}), element.find({"z"})};
        const Columns normal{element.find({"nx"}), element.find({"ny"}), element.find({"nz"})};
        const Columns color = color_columns(element);
        const auto u = element.find({"u", "s", "texture_u", "texture_s"});
        const auto v = element.find({"v", "t", "texture_v", "texture_t"});
        if (!position) ply_.fail("the vertices lack x, y or z; export the model again");
        vertices_.uv_sets.resize(u && v ? 1 : 0);
        for (std::uint64_t i = 0; i < element.count; ++i) {
            ply_.read(element, row_);
            positions_.push_back(finite(position));
            if (normal) vertices_.normals.push_back(unit_or_zero(normal.of(row_)));
            if (color) vertices_.colors.emplace_back(finite(color), 1);
            if (u && v) vertices_.uv_sets[0].push_back(flip_uv(row_[*u][0], row_[*v][0]));
        }
        if (color) decode_vertex_colors(vertices_.colors, full_color(element, color));
    }

    void read_faces(const Element& element) {
        const auto indices = element.find({"vertex_indices", "vertex_index"}, true);
        if (!indices) ply_.fail("the faces lack a list named vertex_indices; export the model again");
        const auto uvs = element.find({"texcoord"}, true);
        const auto texture = ply_.textures().size() > 1 ? element.find({"texnumber"}) : std::nullopt;
        const Columns color = color_columns(element);
        for (std::uint64_t i = 0; i < element.count; ++i) {
            ply_.read(element, row_);
            if (element.name == "tristrips") {
                add_strips(row_[*indices]);
                continue;
            }
            add_face(row_[*indices]);
            if (texture) face_textures_.push_back(texture_number(row_[*texture][0]));
            if (color) face_colors_.emplace_back(finite(color), 1);
            if (!uvs) continue;
            std::vector<double>& uv = row_[*uvs];
            uv.resize(2 * row_[*indices].size());
            for (std::size_t c = 0; c < uv.size(); c += 2) corner_uvs_.push_back(flip_uv(uv[c], uv[c + 1]));
        }
        if (color) decode_vertex_colors(face_colors_, full_color(element, color));
    }

    /// MeshLab writes -1 for a face without one.
    int texture_number(double number) const {
        if (number >= -1 && number < static_cast<double>(ply_.textures().size()))
            return static_cast<int>(number);
        ply_.fail(fmt::format("texnumber {} is not among the {} TextureFile comments; export the model again",
                              number, ply_.textures().size()));
    }

    void add_face(std::span<const double> indices) {
        for (const double index : indices) {
            if (!(index >= 0 && index < static_cast<double>(vertex_count_)) || index != std::floor(index)) {
                ply_.fail(fmt::format("index {} is not among the {} vertices; export the model again", index,
                                      vertex_count_));
            }
            corners_.push_back(static_cast<std::uint32_t>(index));
        }
        face_ends_.push_back(corners_.size());
    }

    /// An index of -1 starts a new strip.
    void add_strips(std::span<const double> indices) {
        std::size_t start = 0;
        for (std::size_t i = 0; i < indices.size(); ++i) {
            if (indices[i] == -1) start = i + 1;
            if (i < start + 2) continue;
            const std::size_t odd = (i - start) % 2;
            add_face(std::array{indices[i - 2 + odd], indices[i - 1 - odd], indices[i]});
        }
    }

    /// Where faces carry colours or UVs of their own, each corner needs a vertex of its own.
    Primitive split_vertices() const {
        Primitive split = select_vertices(vertices_, corners_);
        if (!corner_uvs_.empty()) split.uv_sets = {corner_uvs_};
        for (std::size_t face = 0; vertices_.colors.empty() && face < face_colors_.size(); ++face) {
            split.colors.resize(face_ends_[face], face_colors_[face]);
        }
        return split;
    }

    Primitive build() {
        const bool split = !corner_uvs_.empty() || (!face_colors_.empty() && vertices_.colors.empty());
        Primitive primitive = split ? split_vertices() : std::move(vertices_);
        std::vector<dvec3> outline;
        std::vector<glm::uvec3> triangles;
        std::size_t first = 0;
        for (const std::size_t& end : face_ends_) {
            outline.clear();
            for (std::size_t c = first; c < end; ++c) outline.push_back(positions_[corners_[c]]);
            if (!triangulate(outline, triangles))
                throw InputError{file_.string() + ": " + too_many_corners()};
            const auto vertex = [&](std::uint32_t c) { return split ? first + c : corners_[first + c]; };
            for (const glm::uvec3& t : triangles)
                primitive.triangles.emplace_back(vertex(t.x), vertex(t.y), vertex(t.z));
            if (!face_textures_.empty())
                triangle_textures_.resize(primitive.triangles.size(),
                                          face_textures_[&end - face_ends_.data()]);
            first = end;
        }
        return primitive;
    }

    std::map<int, Primitive> split_by_texture(Primitive whole) const {
        std::map<int, Primitive> parts;
        if (triangle_textures_.empty()) {
            if (!whole.triangles.empty()) parts[0] = std::move(whole);
            return parts;
        }
        std::map<int, std::vector<glm::uvec3>> triangles;
        for (std::size_t i = 0; i < whole.triangles.size(); ++i)
            triangles[triangle_textures_[i]].push_back(whole.triangles[i]);
        for (auto& [texture, own] : triangles) {
            parts[texture] = select_vertices(whole, gather_vertices(own, whole.positions.size()));
            parts[texture].triangles = std::move(own);
        }
        return parts;
    }

    Material material_for(const Primitive& primitive, int texture) const {
        Material material{.name = "default"};
        if (texture >= 0 && !ply_.textures().empty() && !primitive.uv_sets.empty()) {
            material.color_texture.image =
                add_companion_image(importer_, file_, ply_.textures()[texture], file_.string());
            material.color_texture.srgb = true;
        }
        if (material.color_texture || !primitive.colors.empty()) material.color = Color{1};
        return material;
    }

    Importer& importer_;
    const std::filesystem::path& file_;
    PlyFile ply_;
    PlyFile::Row row_;
    std::uint64_t vertex_count_ = 0;  ///< From the header, since faces may come first.
    std::vector<dvec3> positions_;
    Primitive vertices_;
    std::vector<std::uint32_t> corners_;
    std::vector<std::size_t> face_ends_;  ///< In `corners_`.
    std::vector<vec2> corner_uvs_;
    std::vector<vec4> face_colors_;
    std::vector<int> face_textures_;
    std::vector<int> triangle_textures_;
};

}  // namespace

Model read_ply(Importer& importer, const std::filesystem::path& file) {
    return PlyReader{importer, file}.read();
}

}  // namespace lamplight
