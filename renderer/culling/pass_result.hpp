#pragma once

#include <optional>

#include "core/byte_stream.hpp"
#include "lamplight/visibility/occlusion.hpp"

namespace lamplight {

/// What the visibility pass leaves, and its form on disk.
struct PassResult {
    /// Of the layout below.
    static constexpr std::uint32_t version = 1;
    /// Part of the cache's key. Raise it when the pass would give another answer.
    static constexpr std::uint32_t revision = 4;

    int octree_depth = 0;
    std::size_t octree_bytes = 0;
    std::vector<visibility::PrunedTree> trees;   ///< By light.
    std::optional<visibility::CellLists> lists;  ///< Of the local lights.

    /// Needs the lists. In the machine's byte order: the version, depth and size of the octree, the lists,
    /// then each tree; an array is its length and its items.
    ByteWriter to_bytes() const;
    /// Empty unless the bytes hold a sound result for this many lights. The trees before `first_tree` are
    /// dropped.
    static std::optional<PassResult> from_bytes(std::span<const std::byte> bytes, std::size_t lights,
                                                std::size_t local_lights, std::size_t first_tree);
};

}  // namespace lamplight
