#pragma once

#include <deque>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace lamplight::gltf {

/// Parsed JSON, read-only. A building's file has a million values, which nlohmann's own tree allocates one
/// by one. These lie in blocks, and each knows its parent, so that its path is spelt only for a message.
class JsonTree {
public:
    struct Item {
        enum class Kind { null, flag, number, text, array, object };

        Kind kind = Kind::null;
        double number = 0;  ///< Also of a flag.
        std::string_view text;
        std::span<Item> children;
        std::string_view key;  ///< In its parent, if that is an object.
        const Item* parent = nullptr;

        /// Of an object. Null if there is none; of several, the last.
        const Item* member(std::string_view name) const;
        /// As in "meshes[2].name"; empty for the root.
        std::string path() const;
    };

    /// Throws `InputError` with the bare cause.
    explicit JsonTree(std::string_view text);
    JsonTree(const JsonTree&) = delete;
    JsonTree& operator=(const JsonTree&) = delete;

    const Item& root() const { return *root_; }

private:
    class Builder;

    // No block grows past its first capacity, so nothing in it moves.
    std::deque<std::vector<Item>> items_;
    std::deque<std::vector<char>> texts_;
    const Item* root_ = nullptr;
};

}  // namespace lamplight::gltf
