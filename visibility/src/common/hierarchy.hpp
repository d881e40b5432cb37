#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "common/margin.hpp"

namespace lamplight::visibility {

/// A kD-tree of boxes, split at the median, with tight bounds and one item a leaf. Node 0 is the root.
class Hierarchy {
public:
    struct Node {
        DoubleBox bounds;
        std::uint32_t children = 0;  ///< The first of two, or 0 in a leaf.
        std::uint32_t item = 0;

        bool is_leaf() const { return children == 0; }
    };

    Hierarchy() = default;
    /// Empty boxes are left out.
    explicit Hierarchy(std::span<const DoubleBox> items);

    bool empty() const { return nodes_.empty(); }
    std::size_t size() const { return nodes_.size(); }
    const Node& operator[](std::uint32_t index) const { return nodes_[index]; }

    /// Calls `visit(item)` for each item whose bounds, and whose ancestors' bounds, pass `enter(bounds)`.
    template <typename Enter, typename Visit>
    void search(const Enter& enter, const Visit& visit, std::uint32_t index = 0) const {
        if (empty() || !enter(nodes_[index].bounds)) return;
        const Node& node = nodes_[index];
        if (node.is_leaf()) {
            visit(node.item);
        } else {
            search(enter, visit, node.children);
            search(enter, visit, node.children + 1);
        }
    }

private:
    void build(std::uint32_t index, std::span<std::uint32_t> order, std::span<const DoubleBox> items);

    std::vector<Node> nodes_;
};

}  // namespace lamplight::visibility
