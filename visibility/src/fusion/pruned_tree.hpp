#pragma once

#include <bit>

#include "lamplight/visibility/occlusion.hpp"

namespace lamplight::visibility {

inline bool is_subdivided(const PrunedTree::Node& node, unsigned octant) {
    return (node.subdivided >> octant & 1) != 0;
}

inline bool is_hidden(const PrunedTree::Node& node, unsigned octant) {
    return (node.hidden >> octant & 1) != 0;
}

inline std::uint32_t child_index(const PrunedTree::Node& node, unsigned octant) {
    return node.first_child + std::popcount(node.subdivided & ((1U << octant) - 1));
}

}  // namespace lamplight::visibility
