#include "glb_writer.hpp"

#include <map>

#include <OpenImageIO/filesystem.h>
#include <OpenImageIO/imageio.h>
#include <nlohmann/json.hpp>

namespace lamplight::scenes {
namespace {

using Json = nlohmann::json;

template <typename T>
std::string_view bytes_of(const std::vector<T>& values) {
    return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)};
}

void pad(std::string& bytes, char filler) {
    bytes.append((4 - bytes.size() % 4) % 4, filler);
}

Json to_json(const vec3& v) {
    return {v.x, v.y, v.z};
}

/// Rounded to a micrometre, which keeps the text short.
Json to_json(const dmat4& matrix) {
    Json numbers;
    for (int i = 0; i < 16; ++i) numbers.push_back(std::round(matrix[i / 4][i % 4] * 1e6) / 1e6);
    return numbers;
}

std::vector<unsigned char> encode_jpeg(const Image& image) {
    std::vector<unsigned char> bytes;
    OIIO::Filesystem::IOVecOutput memory{bytes};
    OIIO::ImageSpec spec{image.size.x, image.size.y, 3, OIIO::TypeUInt8};
    spec.attribute("compression", "jpeg:90");
    spec.attribute("jpeg:subsampling", "4:4:4");
    const auto output = OIIO::ImageOutput::create("jpg", &memory);
    if (!output || !output->open("texture.jpg", spec) ||
        !output->write_image(OIIO::TypeUInt8, image.bytes.data(), 4) || !output->close()) {
        throw std::runtime_error{"cannot encode a texture: " +
                                 (output ? output->geterror() : OIIO::geterror())};
    }
    return bytes;
}

bool textured(const Material& material) {
    return material.color_texture || material.emission_texture || material.normal_texture ||
           material.metallic_roughness_texture;
}

Json to_json(const Material& material) {
    Json json{{"name", material.name}};
    const auto texture = [](Json& owner, const char* key, const Texture& used) {
        if (used) owner[key]["index"] = used.image;
    };
    Json& pbr = json["pbrMetallicRoughness"];
    pbr = {{"baseColorFactor", {material.color.r, material.color.g, material.color.b, 1}},
           {"metallicFactor", material.metallic},
           {"roughnessFactor", material.roughness}};
    texture(pbr, "baseColorTexture", material.color_texture);
    texture(pbr, "metallicRoughnessTexture", material.metallic_roughness_texture);
    texture(json, "normalTexture", material.normal_texture);
    texture(json, "emissiveTexture", material.emission_texture);
    json["extensions"]["KHR_materials_specular"]["specularFactor"] = material.specular;
    if (const float strength = max_component(material.emission); strength > 0) {
        json["emissiveFactor"] = to_json(material.emission / strength);
        json["extensions"]["KHR_materials_emissive_strength"]["emissiveStrength"] = strength;
    }
    return json;
}

class GlbWriter {
public:
    explicit GlbWriter(const Scene& scene) {
        json_["asset"] = {{"version", "2.0"}, {"generator", "lamplight-scenes"}};
        json_["extensionsUsed"] = {"KHR_materials_emissive_strength", "KHR_materials_specular"};
        json_["scene"] = 0;
        for (const Image& image : scene.images) {
            const Json entry{{"bufferView", add_view(bytes_of(encode_jpeg(image)))},
                             {"mimeType", "image/jpeg"}};
            add("textures", {{"source", add("images", entry)}});
        }
        for (const Material& material : scene.materials) add("materials", to_json(material));
        for (const Mesh& mesh : scene.meshes) {
            Json primitives;
            for (const Primitive& primitive : mesh.primitives) {
                primitives.push_back(add_primitive(primitive, textured(scene.materials[primitive.material])));
            }
            add("meshes", {{"primitives", primitives}});
        }
        for (const Instance& instance : scene.instances)
            add_node(instance.name, "mesh", instance.mesh, instance.to_world);
        for (const Camera& camera : scene.cameras) {
            const Json lens{{"yfov", camera.fov}, {"znear", 0.05}, {"aspectRatio", 16.0 / 9}};
            add_node(camera.name, "camera", add("cameras", {{"type", "perspective"}, {"perspective", lens}}),
                     camera.to_world);
        }
        add("buffers", {{"byteLength", binary_.size()}});
    }

    std::string file() const {
        std::string text = json_.dump();
        pad(text, ' ');
        const auto word = [](std::size_t value) {
            return std::string{bytes_of(std::vector{static_cast<std::uint32_t>(value)})};
        };
        const std::string chunks =
            word(text.size()) + "JSON" + text + word(binary_.size()) + "BIN" + '\0' + binary_;
        return "glTF" + word(2) + word(12 + chunks.size()) + chunks;
    }

private:
    std::size_t add(const char* list, Json item) {
        json_[list].push_back(std::move(item));
        return json_[list].size() - 1;
    }

    void add_node(const std::string& name, const char* kind, std::size_t index, const dmat4& to_world) {
        const std::size_t node = add("nodes", {{"name", name}, {kind, index}, {"matrix", to_json(to_world)}});
        json_["scenes"][0]["nodes"].push_back(node);
    }

    std::size_t add_view(std::string_view bytes) {
        const Json view{{"buffer", 0}, {"byteOffset", binary_.size()}, {"byteLength", bytes.size()}};
        binary_ += bytes;
        pad(binary_, '\0');
        return add("bufferViews", view);
    }

    template <typename T>
    std::size_t add_accessor(const std::vector<T>& values, int component_type, const char* type) {
        return add("accessors", {{"bufferView", add_view(bytes_of(values))},
                                 {"componentType", component_type},
                                 {"count", values.size()},
                                 {"type", type}});
    }

    /// Welds equal vertices on the way.
    Json add_primitive(const Primitive& primitive, bool with_uvs) {
        std::map<std::array<float, 5>, std::uint32_t> known;
        std::vector<vec3> positions;
        std::vector<vec2> uvs;
        std::vector<std::uint32_t> indices;
        Box bounds;
        for (const glm::uvec3& triangle : primitive.triangles) {
            for (int c = 0; c < 3; ++c) {
                const vec3 p = primitive.positions[triangle[c]];
                const vec2 uv = with_uvs ? primitive.uv_sets[0][triangle[c]] : vec2{0};
                const auto [vertex, fresh] = known.try_emplace({p.x, p.y, p.z, uv.x, uv.y}, known.size());
                indices.push_back(vertex->second);
                if (!fresh) continue;
                positions.push_back(p);
                uvs.push_back(uv);
                bounds.extend(p);
            }
        }
        constexpr int uint16_type = 5123;
        constexpr int uint32_type = 5125;
        constexpr int float_type = 5126;
        Json json{{"material", primitive.material}};
        json["attributes"]["POSITION"] = add_accessor(positions, float_type, "VEC3");
        json_["accessors"].back().update({{"min", to_json(bounds.min)}, {"max", to_json(bounds.max)}});
        if (with_uvs) json["attributes"]["TEXCOORD_0"] = add_accessor(uvs, float_type, "VEC2");
        json["indices"] = positions.size() < 0xFFFF
                              ? add_accessor(std::vector<std::uint16_t>(indices.begin(), indices.end()),
                                             uint16_type, "SCALAR")
                              : add_accessor(indices, uint32_type, "SCALAR");
        return json;
    }

    Json json_;
    std::string binary_;
};

}  // namespace

std::string encode_glb(const Scene& scene) {
    return GlbWriter{scene}.file();
}

}  // namespace lamplight::scenes
