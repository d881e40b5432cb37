#include "culling/pass_result.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <stdexcept>

namespace lamplight {
namespace {

using visibility::CellLists;
using visibility::Grid;
using visibility::PrunedTree;

}  // namespace

ByteWriter PassResult::to_bytes() const {
    ByteWriter out;
    out.value(version);
    out.value(std::int32_t{octree_depth});
    out.value(std::uint64_t{octree_bytes});
    const CellLists::Parts& parts = lists.value().parts();
    out.value(parts.grid);
    out.array(parts.nodes);
    out.array(parts.list_starts);
    out.array(parts.bases);
    out.array(parts.entries);
    for (const PrunedTree& tree : trees) {
        out.value(tree.grid());
        out.array(tree.nodes());
    }
    return out;
}

std::optional<PassResult> PassResult::from_bytes(std::span<const std::byte> bytes, std::size_t lights,
                                                 std::size_t local_lights, std::size_t first_tree) try {
    ByteReader in{bytes};
    if (in.value<std::uint32_t>() != version) return std::nullopt;
    PassResult result{in.value<std::int32_t>(), in.value<std::uint64_t>()};
    CellLists::Parts parts{in.value<Grid>(), in.array<std::uint32_t>(), in.array<std::uint32_t>(),
                           in.array<std::uint32_t>(), in.array<CellLists::Entry>()};
    const auto names_no_light = [&](CellLists::Entry entry) {
        return std::size_t{8} * entry.group() + std::bit_width(entry.members()) > local_lights ||
               entry.members() == 0;
    };
    if (std::ranges::any_of(parts.entries, names_no_light)) return std::nullopt;
    result.lists.emplace(std::move(parts));
    for (std::size_t light = 0; light < lights; ++light) {
        PrunedTree tree{in.value<Grid>(), in.array<PrunedTree::Node>()};
        result.trees.push_back(light < first_tree ? PrunedTree{} : std::move(tree));
    }
    if (!in.bytes.empty()) return std::nullopt;
    return result;
} catch (const std::invalid_argument&) {
    return std::nullopt;
}

}  // namespace lamplight
