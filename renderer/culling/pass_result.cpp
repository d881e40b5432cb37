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

struct Writer {
    std::vector<std::byte> bytes;

    template <typename T>
    void value(const T& item) {
        append(std::as_bytes(std::span{&item, 1}));
    }
    template <typename Range>
    void array(const Range& items) {
        value(std::uint64_t{items.size()});
        append(std::as_bytes(std::span{items}));
    }
    void append(std::span<const std::byte> more) { std::ranges::copy(more, std::back_inserter(bytes)); }
};

struct Reader {
    std::span<const std::byte> bytes;

    template <typename T>
    T value() {
        return take<T>(1)[0];
    }
    template <typename T>
    std::vector<T> array() {
        return take<T>(value<std::uint64_t>());
    }
    template <typename T>
    std::vector<T> take(std::uint64_t count) {
        if (count > bytes.size() / sizeof(T)) throw std::invalid_argument{"cut off"};
        std::vector<T> items(count);
        if (count > 0) std::memcpy(static_cast<void*>(items.data()), bytes.data(), count * sizeof(T));
        bytes = bytes.subspan(count * sizeof(T));
        return items;
    }
};

}  // namespace

std::vector<std::byte> PassResult::to_bytes() const {
    Writer out;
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
    return std::move(out.bytes);
}

std::optional<PassResult> PassResult::from_bytes(std::span<const std::byte> bytes, std::size_t lights,
                                                 std::size_t local_lights) try {
    Reader in{bytes};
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
    while (result.trees.size() < lights)
        result.trees.push_back(PrunedTree{in.value<Grid>(), in.array<PrunedTree::Node>()});
    if (!in.bytes.empty()) return std::nullopt;
    return result;
} catch (const std::invalid_argument&) {
    return std::nullopt;
}

}  // namespace lamplight
