#pragma once

#include <nlohmann/json.hpp>

#include "import/loading.hpp"

namespace lamplight::test {

using Json = nlohmann::json;

/// A GLB file of one unit square, for tests to alter.
struct Gltf : Loading {
    Json json =
        Json::parse(R"({"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]}]})");
    std::string binary;

    Gltf() {
        floats("VEC3", {0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0});
        accessor(bytes_of<std::uint16_t>({0, 1, 2, 2, 1, 3}), 5123, "SCALAR", 6);
    }

    std::size_t view(const std::string& bytes) {
        json["bufferViews"].push_back(
            {{"buffer", 0}, {"byteOffset", binary.size()}, {"byteLength", bytes.size()}});
        binary += bytes;
        json["buffers"][0]["byteLength"] = binary.size();
        return json["bufferViews"].size() - 1;
    }
    std::size_t accessor(const std::string& bytes, int component_type, const std::string& type,
                         std::size_t count) {
        const Json entry{
            {"bufferView", view(bytes)}, {"componentType", component_type}, {"type", type}, {"count", count}};
        json["accessors"].push_back(entry);
        return json["accessors"].size() - 1;
    }
    std::size_t floats(const std::string& type, const std::vector<float>& values) {
        return accessor(bytes_of(values), 5126, type,
                        values.size() / (type == "SCALAR" ? 1 : type.back() - '0'));
    }
    Json& primitive() { return json["meshes"][0]["primitives"][0]; }
    void set(const std::string& pointer, const std::string& value) {
        json[Json::json_pointer{pointer}] = Json::parse(value);
    }

    void animate(const char* path, const char* interpolation, const std::vector<float>& times,
                 const std::vector<float>& values) {
        const Json sampler{{"input", floats("SCALAR", times)},
                           {"output", floats(path == std::string{"rotation"} ? "VEC4" : "VEC3", values)},
                           {"interpolation", interpolation}};
        const Json channel{{"sampler", 0}, {"target", {{"node", 0}, {"path", path}}}};
        json["animations"].push_back(
            {{"samplers", Json::array({sampler})}, {"channels", Json::array({channel})}});
    }

    /// Keys a value of `type` at the first two seconds.
    void point_at(const std::string& pointer, const std::string& type, const std::vector<float>& values) {
        Json& clip = json["animations"][0];
        clip["channels"].push_back(
            {{"sampler", clip["samplers"].size()},
             {"target",
              {{"path", "pointer"}, {"extensions", {{"KHR_animation_pointer", {{"pointer", pointer}}}}}}}});
        const Json sampler{{"input", floats("SCALAR", {0, 1})}, {"output", floats(type, values)}};
        json["animations"][0]["samplers"].push_back(sampler);
    }

    std::string glb() const {
        const auto word = [](std::size_t value) {
            return bytes_of<std::uint32_t>({static_cast<std::uint32_t>(value)});
        };
        const std::string text = json.dump();
        const std::string chunks =
            word(text.size()) + "JSON" + text + word(binary.size()) + "BIN" + '\0' + binary;
        return "glTF" + word(2) + word(12 + chunks.size()) + chunks;
    }
    Scene scene() { return load("m.glb", glb()); }
};

}  // namespace lamplight::test
