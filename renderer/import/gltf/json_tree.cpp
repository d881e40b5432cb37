#include "import/gltf/json_tree.hpp"

#include <algorithm>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "core/error.hpp"
#include "core/limits.hpp"

namespace lamplight::gltf {
namespace {

/// An object with more members is sorted by key.
constexpr std::size_t most_unsorted_members = 16;

template <typename T>
std::span<T> store_in(std::deque<std::vector<T>>& blocks, std::span<const T> values) {
    constexpr std::size_t block_bytes = 1 << 16;
    if (blocks.empty() || blocks.back().capacity() - blocks.back().size() < values.size())
        blocks.emplace_back().reserve(std::max(values.size(), block_bytes / sizeof(T)));
    std::vector<T>& block = blocks.back();
    block.insert(block.end(), values.begin(), values.end());
    return std::span{block}.last(values.size());
}

}  // namespace

/// Takes the events of nlohmann's parser. Items wait on a stack until their parent is closed.
class JsonTree::Builder {
public:
    using Kind = Item::Kind;

    explicit Builder(JsonTree& tree) : tree_{tree} {}

    bool null() { return add({}); }
    bool boolean(bool value) { return add({Kind::flag, value ? 1.0 : 0.0}); }
    bool number_integer(std::int64_t value) { return add({Kind::number, static_cast<double>(value)}); }
    bool number_unsigned(std::uint64_t value) { return add({Kind::number, static_cast<double>(value)}); }
    bool number_float(double value, const std::string& /*text*/) { return add({Kind::number, value}); }
    bool string(const std::string& value) { return add({.kind = Kind::text, .text = keep(value)}); }
    bool binary(const nlohmann::json::binary_t& /*only_in_other_formats*/) { return null(); }
    bool key(const std::string& name) {
        key_ = keep(name);
        return true;
    }
    bool start_array(std::size_t /*size*/) { return open(Kind::array); }
    bool start_object(std::size_t /*size*/) { return open(Kind::object); }
    bool end_array() { return close(); }
    bool end_object() {
        const auto members = std::span{pending_}.subspan(starts_.back());
        if (members.size() > most_unsorted_members) std::ranges::stable_sort(members, {}, &Item::key);
        return close();
    }
    static bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                            const std::exception& error) {
        std::string_view cause = error.what();
        cause.remove_prefix(cause.find("] ") + 2);
        throw InputError{fmt::format("not valid glTF: {}", cause.substr(0, cause.find("; ")))};
    }

    /// Moves the waiting items from `start` on to their last place.
    std::span<Item> settle(std::size_t start) {
        const std::span<Item> items = store_in<Item>(tree_.items_, std::span{pending_}.subspan(start));
        pending_.resize(start);
        for (const Item& item : items) {
            for (Item& child : item.children) child.parent = &item;
        }
        return items;
    }

private:
    std::string_view keep(std::string_view text) {
        return {store_in<char>(tree_.texts_, text).data(), text.size()};
    }
    bool add(const Item& item) {
        pending_.emplace_back(item).key = key_;
        return true;
    }
    bool open(Kind kind) {
        if (std::ssize(starts_) == limits::nesting)
            throw InputError{fmt::format("the JSON is nested over {} deep", limits::nesting)};
        starts_.push_back(pending_.size() + 1);
        return add({kind});
    }
    bool close() {
        const std::span<Item> children = settle(starts_.back());
        pending_.back().children = children;
        starts_.pop_back();
        return true;
    }

    JsonTree& tree_;
    std::vector<Item> pending_;
    std::vector<std::size_t> starts_;  ///< Of the children of each open item.
    std::string_view key_;
};

JsonTree::JsonTree(std::string_view text) {
    Builder builder{*this};
    nlohmann::json::sax_parse(text, &builder);
    root_ = builder.settle(0).data();
}

const JsonTree::Item* JsonTree::Item::member(std::string_view name) const {
    std::span<const Item> candidates = children;
    if (children.size() > most_unsorted_members) {
        candidates = {std::ranges::lower_bound(children, name, {}, &Item::key),
                      std::ranges::upper_bound(children, name, {}, &Item::key)};
    }
    const auto found = std::ranges::find(candidates.rbegin(), candidates.rend(), name, &Item::key);
    return found == candidates.rend() ? nullptr : &*found;
}

std::string JsonTree::Item::path() const {
    if (parent == nullptr) return {};
    std::string result = parent->path();
    if (parent->kind == Kind::object) {
        result.append(result.empty() ? "" : ".").append(key);
    } else {
        result.append("[").append(std::to_string(this - parent->children.data())).append("]");
    }
    return result;
}

}  // namespace lamplight::gltf
