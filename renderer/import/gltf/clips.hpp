#pragma once

#include <map>

#include "import/gltf/document.hpp"

namespace lamplight::gltf {

/// The animations of a document that play. Those that move the same thing are alternatives: the wanted one
/// plays, or else the first.
class Clips {
public:
    Clips(Document& document, const std::string& wanted);

    /// `json` with the track that keys it, if any does. `value` is what it says itself.
    Channel channel(const Value& json, int components, const dvec4& value);
    Channel number(const Value& json, double fallback) {
        return channel(json, 1, dvec4{json.number(fallback)});
    }
    Channel vector(const Value& json, int components, double fallback) {
        return channel(json, components, json.vector(components, dvec4{fallback}));
    }
    /// One of the `count` morph weights of a node.
    Channel weight(const Value& weights, std::size_t index, std::size_t count, double value);

    /// Names each pointer that nothing has asked about.
    void warn_of_unused() const;

private:
    struct Target {
        Value sampler;
        std::string clip;
        bool used = false;
    };
    struct Layout {
        int components;
        bool rotation = false;
        std::size_t index = 0;  ///< Each key has `count` values, of which this is wanted.
        std::size_t count = 1;
    };

    Channel read(Target& target, const Layout& layout);

    Document& document_;
    double zero_frame_ = 1;
    std::map<std::string, Target> targets_;  ///< By the path of the value.
};

/// The unit quaternion for `value`; an error at `place` if it is zero.
dvec4 unit_quaternion(const dvec4& value, const Value& place);

/// The index of the item that has the name or the index `wanted`.
std::optional<std::size_t> find_named(const Value& list, const std::string& wanted);

/// The item that the command line asks for, or else the scene file. A name of the file's must be there.
std::optional<std::size_t> choose(const Value& list, Importer::Wish& wish, const std::string& wanted,
                                  const std::string& kind);

}  // namespace lamplight::gltf
