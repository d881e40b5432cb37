#include "import/gltf/node_animation.hpp"

#include <fmt/core.h>

#include "import/gltf/accessor.hpp"
#include "import/text.hpp"

namespace lamplight::gltf {
namespace {

Node read_node(const Value& json) {
    Node node;
    if (const Value matrix = json["matrix"]) {
        if (matrix.size() != 16) matrix.fail("expected 16 numbers");
        for (int column = 0; column < 4; ++column) {
            for (int row = 0; row < 3; ++row) node.matrix[column][row] = matrix.at(4 * column + row).number();
        }
        return node;
    }
    node.scale.value = json["scale"].vector(3, node.scale.value);
    node.rotation.value = unit_quaternion(json["rotation"].vector(4, node.rotation.value), json["rotation"]);
    node.translation.value = json["translation"].vector(3, node.translation.value);
    return node;
}

/// Times are floats, so a key meant for a frame misses it by a rounding error; a step would come a frame
/// late.
double to_frame(double seconds, double fps) {
    const double frame = 1 + seconds * fps;
    const double rounding = 4 * std::numeric_limits<float>::epsilon() * std::abs(frame);
    return std::abs(frame - std::round(frame)) <= rounding ? std::round(frame) : frame;
}

Interpolation interpolation(const Value& value) {
    const std::string name = value.text("LINEAR");
    if (name == "STEP") return Interpolation::step;
    if (name == "CUBICSPLINE") return Interpolation::cubic;
    if (name != "LINEAR")
        value.fail("unknown interpolation " + quote(name), "use STEP, LINEAR or CUBICSPLINE");
    return Interpolation::linear;
}

Track read_track(Document& document, const Value& sampler, bool rotation) {
    Track track{{}, interpolation(sampler["interpolation"]), rotation};
    const Accessor times{document, sampler["input"], {1}};
    const Accessor values{document, sampler["output"], {rotation ? 4 : 3}};
    const bool cubic = track.interpolation == Interpolation::cubic;
    if (times.size() == 0 || values.size() != times.size() * (cubic ? 3 : 1)) {
        sampler.fail(fmt::format("{} values do not suit {} times", values.size(), times.size()));
    }
    document.importer().reserve(times.size(), sizeof(Key), sampler.place());

    const double fps = document.importer().fps;
    const dvec4 per_frame = dvec4{1, 1, 1, rotation ? 1 : 0} / fps;
    for (std::size_t i = 0; i < times.size(); ++i) {
        if (i > 0 && times[i].x < times[i - 1].x)
            sampler.fail(fmt::format("time runs backwards at key {}", i));
        Key key{to_frame(times[i].x, fps), values[cubic ? 3 * i + 1 : i]};
        if (rotation) key.value = unit_quaternion(key.value, sampler);
        if (cubic) {
            key.slope_in = values[3 * i] * per_frame;
            key.slope_out = values[3 * i + 2] * per_frame;
        }
        track.keys.push_back(key);
    }
    return track;
}

Channel* channel_of(Node& node, const std::string& path) {
    if (path == "translation") return &node.translation;
    if (path == "rotation") return &node.rotation;
    return path == "scale" ? &node.scale : nullptr;
}

}  // namespace

dvec4 unit_quaternion(const dvec4& value, const Value& place) {
    if (!(glm::length(value) > 0)) place.fail("a rotation is all zeros", "write [0, 0, 0, 1] for none");
    return glm::normalize(value);
}

std::vector<Node> read_nodes(Document& document) {
    Importer& importer = document.importer();
    const Value list = document["nodes"];
    importer.reserve(list.size(), sizeof(Node), list.place());
    std::vector<Node> nodes;
    nodes.reserve(list.size());
    for (std::size_t i = 0; i < list.size(); ++i) nodes.push_back(read_node(list.at(i)));

    std::set<const Channel*> driven;
    for (const Value& animation : document["animations"].items()) {
        const Value samplers = animation["samplers"];
        for (const Value& json : animation["channels"].items()) {
            const Value target = json["target"];
            if (!target["node"]) continue;
            Node& node = nodes[target["node"].index_into(list)];
            Channel* channel = channel_of(node, target["path"].text());
            if (channel == nullptr) continue;
            if (!driven.insert(channel).second) {
                importer.warn(document.file() +
                              ": several animations move the same node; the first is played");
                continue;
            }
            const Value sampler = samplers.at(json["sampler"].index_into(samplers));
            *channel = importer.scene.animation.add(read_track(document, sampler, channel == &node.rotation));
        }
    }
    return nodes;
}

}  // namespace lamplight::gltf
