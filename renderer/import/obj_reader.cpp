// Not tinyobjloader: it reads "1,5" as 1 and "nan" as 0 in silence, and gives no line for a bad index.
#include "import/obj_reader.hpp"

#include <charconv>
#include <unordered_map>

#include <fmt/core.h>

#include "import/lines.hpp"
#include "import/mtl_reader.hpp"
#include "import/paths.hpp"
#include "import/polygon.hpp"
#include "import/text.hpp"
#include "import/vertex_data.hpp"

namespace lamplight {
namespace {

/// Indices from zero; negative where the face gives none.
struct Corner {
    int position = -1;
    int uv = -1;
    int normal = -1;

    bool operator==(const Corner&) const = default;
};

struct CornerHash {
    std::size_t operator()(const Corner& corner) const {
        constexpr std::size_t odd = 0x9E3779B97F4A7C15;
        return corner.position + odd * (corner.uv + odd * corner.normal);
    }
};

struct Face {
    std::size_t first;  ///< Corner.
    std::uint32_t count;
    int line;
};

struct Object {
    std::string name;
    std::map<std::string, std::vector<Face>> faces;  ///< By material.
};

class ObjReader {
public:
    ObjReader(Importer& importer, const std::filesystem::path& file)
        : importer_{importer}, file_{file}, library_{importer}, object_name_{file.stem().string()} {}

    Model read() {
        const std::string text = importer_.decode(importer_.read(file_), file_);
        for (Lines lines{text, file_.string()}; lines.next();) read_statement(lines);
        if (objects_.empty())
            throw InputError{file_.string() + ": the file has no faces; export it as a polygon mesh"};

        decode_vertex_colors(colors_, 1);
        if (!colors_.empty()) colors_.resize(positions_.size(), vec4{1});
        const dvec3 shared_origin = local_origin(positions_);
        Model model = model_at(shared_origin);
        for (const Object& object : objects_) {
            // Objects that touch must round alike, so only one that lies far from the rest gets an origin of
            // its own.
            origin_ = shared_origin;
            const dvec3 shift = stray_origin(object);
            origin_ += shift;
            if (shift != dvec3{0}) model.nodes.push_back({.parent = 0, .translation = {{shift, 0}}});
            Mesh mesh;
            for (const auto& [material, faces] : object.faces) {
                Primitive primitive = build(faces);
                primitive.material = find_material(material);
                if (!primitive.triangles.empty()) mesh.primitives.push_back(std::move(primitive));
            }
            if (!mesh.primitives.empty())
                model.objects.push_back({object.name, importer_.add_mesh(std::move(mesh)),
                                         shift != dvec3{0} ? static_cast<int>(model.nodes.size()) - 1 : 0});
        }
        return model;
    }

private:
    /// Relative to `origin_`. It is on a coarse grid, so that the objects of one far site mostly share it.
    dvec3 stray_origin(const Object& object) const {
        constexpr double grid = 1024;
        constexpr double far = 64 * grid;
        std::vector<dvec3> corners;
        for (const auto& [material, faces] : object.faces) {
            for (const Face& face : faces)
                corners.push_back(positions_[checked(corners_[face.first], face).position] - origin_);
        }
        const dvec3 origin = local_origin(corners);
        return glm::length(origin) > far ? glm::round(origin / grid) * grid : dvec3{0};
    }

    void read_statement(Lines& lines) {
        const std::string keyword = lower_case(lines.word());
        if (keyword == "v") {
            read_vertex(lines);
        } else if (keyword == "vn") {
            normals_.push_back(
                unit_or_zero({lines.number_or_nan(), lines.number_or_nan(), lines.number_or_nan()}));
        } else if (keyword == "vt") {
            const double u = lines.number_or_nan();
            uvs_.push_back(flip_uv(u, lines.peek().empty() ? 0 : lines.number_or_nan()));
        } else if (keyword == "f") {
            read_face(lines);
        } else if (keyword == "o" || (keyword == "g" && !has_objects_)) {
            has_objects_ = keyword == "o";
            if (const std::string_view name = lines.rest(); !name.empty()) object_name_ = name;
            faces_ = nullptr;
        } else if (keyword == "usemtl") {
            material_name_ = lines.rest();
            faces_ = nullptr;
        } else if (keyword == "mtllib") {
            read_libraries(lines);
        } else if (keyword == "p" || keyword == "l" || keyword == "curv" || keyword == "surf") {
            importer_.warn(file_.string() + ": points, lines and free-form surfaces are not drawn");
        } else if (keyword != "g" && keyword != "s" && keyword != "vp" && keyword != "usemap") {
            importer_.warn(fmt::format("{}: {} statements are ignored", file_.string(), quote(keyword)));
        }
    }

    /// After x, y and z may come a weight, or a colour.
    void read_vertex(Lines& lines) {
        positions_.push_back({lines.number(), lines.number(), lines.number()});
        dvec4 extra{1};
        int count = 0;
        while (count < 4 && !lines.peek().empty()) extra[count++] = lines.number();
        if (count == 2) {
            importer_.warn(file_.string() +
                           ": the last two of a vertex's five numbers are ignored; if they are parts of "
                           "coordinates, write those without spaces");
        }
        if (count < 3) return;
        colors_.resize(positions_.size(), vec4{1});
        colors_.back() = extra;
    }

    void read_face(Lines& lines) {
        const std::size_t first = corners_.size();
        for (std::string_view word = lines.word(); !word.empty(); word = lines.word()) {
            const bool commented = word.find('#') != std::string_view::npos;
            corners_.push_back(read_corner(word.substr(0, word.find('#')), lines));
            if (commented) break;
        }
        const auto count = static_cast<std::uint32_t>(corners_.size() - first);
        if (count < 3) {
            importer_.warn(file_.string() + ": faces of fewer than three corners are left out");
            return;
        }
        if (faces_ == nullptr) {
            const auto [index, fresh] = object_indices_.emplace(object_name_, objects_.size());
            if (fresh) objects_.push_back({object_name_});
            importer_.reserve(object_name_.size() + material_name_.size(), 1, lines.place());
            faces_ = &objects_[index->second].faces[material_name_];
        }
        faces_->push_back({first, count, lines.line_number()});
    }

    Corner read_corner(std::string_view word, const Lines& lines) const {
        std::string_view rest = word;
        const auto index = [&](std::size_t count) {
            std::string_view digits = rest.substr(0, rest.find('/'));
            rest.remove_prefix(std::min(digits.size() + 1, rest.size()));
            if (digits.starts_with('+')) digits.remove_prefix(1);
            int value = 0;
            const auto [end, error] = std::from_chars(digits.begin(), digits.end(), value);
            if (!digits.empty() && (error != std::errc{} || end != digits.end())) {
                lines.fail(quote(word) +
                           " is not a corner of a face; write indices, as in 1, 1/2, 1//3 or 1/2/3");
            }
            if (value >= 0) return value - 1;
            const std::int64_t counted = static_cast<std::int64_t>(count) + value;
            if (counted < 0)
                lines.fail(quote(word) + " counts back past the first vertex; export the model again");
            return static_cast<int>(counted);
        };
        const Corner corner{index(positions_.size()), index(uvs_.size()), index(normals_.size())};
        if (!rest.empty()) lines.fail(quote(word) + " has over three indices; write them as in 1/2/3");
        if (corner.position < 0) lines.fail(quote(word) + " names no vertex; indices count from 1");
        return corner;
    }

    /// The line holds either one name with spaces or several names.
    void read_libraries(Lines& lines) {
        const std::string names{lines.rest()};
        bool found = read_library(names, lines.place());
        Lines words{found ? std::string_view{} : names, ""};
        for (words.next(); !words.peek().empty();) found |= read_library(words.word(), lines.place());
        if (found) return;
        library_missing_ = true;
        importer_.warn(fmt::format("{}: cannot find the material library {}; its materials will be grey",
                                   lines.place(), quote(names)));
    }

    bool read_library(std::string_view name, const std::string& place) {
        const auto library = find_companion(file_, name, place);
        if (library) library_.read(*library);
        return library.has_value();
    }

    int find_material(const std::string& name) {
        if (const auto index = library_.use(name)) return *index;
        if (!name.empty() && !library_missing_) {
            importer_.warn(fmt::format("{}: no library defines the material {}; it will be grey",
                                       file_.string(), quote(name)));
        }
        if (!fallback_) {
            Material plain{.name = "default"};
            if (!colors_.empty()) plain.color = Color{1};
            fallback_ = importer_.add_material(plain);
        }
        return *fallback_;
    }

    /// Indices are checked only now, because a face may come before its vertices.
    Corner checked(Corner corner, const Face& face) const {
        const auto check = [&](int index, std::size_t count, const char* what) {
            if (index < static_cast<std::int64_t>(count)) return;
            throw InputError{fmt::format(
                "{}:{}: index {} is past the {} {}; the file is cut off or damaged, so export it again",
                file_.string(), face.line, index + 1, count, what)};
        };
        // Some exporters write "1/1/1" whether or not they wrote normals and UVs.
        if (uvs_.empty()) corner.uv = -1;
        if (normals_.empty()) corner.normal = -1;
        check(corner.position, positions_.size(), "vertices");
        check(corner.uv, uvs_.size(), "texture coordinates");
        check(corner.normal, normals_.size(), "normals");
        return corner;
    }

    void add_vertex(Primitive& primitive, const Corner& corner) const {
        primitive.positions.emplace_back(positions_[corner.position] - origin_);
        if (!colors_.empty()) primitive.colors.push_back(colors_[corner.position]);
        if (!normals_.empty())
            primitive.normals.push_back(corner.normal < 0 ? vec3{0} : normals_[corner.normal]);
        if (!uvs_.empty()) primitive.uv_sets[0].push_back(corner.uv < 0 ? vec2{0} : uvs_[corner.uv]);
    }

    Primitive build(const std::vector<Face>& faces) const {
        Primitive primitive;
        primitive.uv_sets.resize(uvs_.empty() ? 0 : 1);
        std::unordered_map<Corner, std::uint32_t, CornerHash> vertices;
        std::vector<std::uint32_t> indices;
        std::vector<dvec3> outline;
        std::vector<glm::uvec3> triangles;
        for (const Face& face : faces) {
            indices.clear();
            outline.clear();
            for (const Corner& written : std::span{corners_}.subspan(face.first, face.count)) {
                const Corner corner = checked(written, face);
                const auto [vertex, fresh] = vertices.try_emplace(corner, vertices.size());
                if (fresh) add_vertex(primitive, corner);
                indices.push_back(vertex->second);
                outline.push_back(positions_[corner.position]);
            }
            if (!triangulate(outline, triangles)) {
                throw InputError{fmt::format("{}:{}: {}", file_.string(), face.line, too_many_corners())};
            }
            for (const glm::uvec3& t : triangles)
                primitive.triangles.emplace_back(indices[t.x], indices[t.y], indices[t.z]);
        }
        return primitive;
    }

    Importer& importer_;
    const std::filesystem::path& file_;
    MaterialLibrary library_;
    bool library_missing_ = false;
    std::optional<int> fallback_;

    std::vector<dvec3> positions_;
    std::vector<vec4> colors_;
    std::vector<vec3> normals_;
    std::vector<vec2> uvs_;
    std::vector<Corner> corners_;
    dvec3 origin_{0};

    std::vector<Object> objects_;
    std::map<std::string, std::size_t> object_indices_;
    bool has_objects_ = false;
    std::string object_name_;
    std::string material_name_;
    std::vector<Face>* faces_ = nullptr;  ///< Those of the current object and material, once it has one.
};

}  // namespace

Model read_obj(Importer& importer, const std::filesystem::path& file) {
    return ObjReader{importer, file}.read();
}

}  // namespace lamplight
