#include <algorithm>
#include <stdexcept>
#include <string_view>
#include <unordered_set>

#include "fusion/pruned_tree.hpp"

namespace lamplight::visibility {
namespace {

using Entry = CellLists::Entry;

/// More entries than this are worth a list of their own, for the cells below to share.
constexpr std::size_t most_copied = 20;

Entry entry_of(std::uint32_t viewcell) {
    return {viewcell / 8 << 8 | 1U << viewcell % 8};
}

void append(std::vector<Entry>& list, Entry entry) {
    if (!list.empty() && list.back().group() == entry.group()) {
        list.back().bits |= entry.bits;
    } else {
        list.push_back(entry);
    }
}

/// Walks all the trees in step, as deep as the deepest goes.
class Inverter {
public:
    Inverter(std::span<const PrunedTree> trees, CellLists::Parts& parts)
        : trees_{trees}, parts_{parts}, known_{0, ByContent{&parts}, ByContent{&parts}} {}

    void run() {
        std::vector<Entry> all;
        for (std::uint32_t i = 0; i < trees_.size(); ++i) {
            append(all, entry_of(i));
            levels_[0].undecided.push_back({i, trees_[i].nodes()[0]});
            if (trees_[i].grid().step != Grid{}.step || trees_[i].grid().origin != Grid{}.origin) {
                parts_.grid = trees_[i].grid();
            }
        }
        parts_.list_starts = {0};
        intern(all, 0);
        subdivide(0);
    }

private:
    struct Undecided {
        std::uint32_t viewcell;
        PrunedTree::Node node;
    };
    struct Level {
        std::vector<Entry> visible;  ///< Viewcells that may see the whole node.
        std::uint32_t base = 0;      ///< More of them.
        std::vector<Undecided> undecided;
    };
    /// Hashes and compares lists where they are stored.
    struct ByContent {
        const CellLists::Parts* parts;

        std::string_view bytes(std::uint32_t list) const {
            const std::uint32_t start = parts->list_starts[list];
            return {reinterpret_cast<const char*>(parts->entries.data() + start),
                    (parts->list_starts[list + 1] - start) * sizeof(Entry)};
        }
        std::size_t operator()(std::uint32_t list) const {
            return std::hash<std::string_view>{}(bytes(list)) + parts->bases[list];
        }
        bool operator()(std::uint32_t a, std::uint32_t b) const {
            return bytes(a) == bytes(b) && parts->bases[a] == parts->bases[b];
        }
    };

    std::uint32_t intern(const std::vector<Entry>& list, std::uint32_t base) {
        if (list.empty() && base != 0) return base;
        parts_.bases.push_back(base);
        parts_.entries.insert(parts_.entries.end(), list.begin(), list.end());
        parts_.list_starts.push_back(parts_.entries.size());
        const auto [entry, is_new] = known_.insert(parts_.list_starts.size() - 2);
        if (!is_new) {
            parts_.bases.pop_back();
            parts_.list_starts.pop_back();
            parts_.entries.resize(parts_.list_starts.back());
        }
        return *entry;
    }

    void descend(const Level& parent, unsigned octant, Level& child) const {
        child.base = parent.base;
        child.visible.clear();
        child.undecided.clear();
        auto inherited = parent.visible.begin();
        for (const auto& [viewcell, node] : parent.undecided) {
            if (is_subdivided(node, octant)) {
                child.undecided.push_back({viewcell, trees_[viewcell].nodes()[child_index(node, octant)]});
            } else if (!is_hidden(node, octant)) {
                while (inherited != parent.visible.end() && inherited->group() <= viewcell / 8) {
                    append(child.visible, *inherited++);
                }
                append(child.visible, entry_of(viewcell));
            }
        }
        child.visible.insert(child.visible.end(), inherited, parent.visible.end());
    }

    std::uint32_t subdivide(int level) {
        const auto first = static_cast<std::uint32_t>(parts_.nodes.size());
        parts_.nodes.resize(first + 8);
        Level& child = levels_[level + 1];
        for (unsigned octant = 0; octant < 8; ++octant) {
            descend(levels_[level], octant, child);
            if (!child.undecided.empty() && child.visible.size() > most_copied) {
                child.base = intern(child.visible, child.base);
                child.visible.clear();
            }
            const std::uint32_t node =
                child.undecided.empty() ? 2 * intern(child.visible, child.base) + 1 : subdivide(level + 1);
            parts_.nodes[first + octant] = node;
        }
        return 2 * first;
    }

    std::span<const PrunedTree> trees_;
    CellLists::Parts& parts_;
    std::array<Level, Grid::max_depth + 1> levels_;
    std::unordered_set<std::uint32_t, ByContent, ByContent> known_;
};

/// Children come after their parents, so one pass finds the level of each.
bool is_sound(const CellLists::Parts& parts) {
    const auto& starts = parts.list_starts;
    if (starts.size() < 2 || !std::ranges::is_sorted(starts) || starts.back() != parts.entries.size())
        return false;
    if (parts.bases.size() + 1 != starts.size()) return false;
    for (std::size_t list = 0; list < parts.bases.size(); ++list) {
        if (parts.bases[list] >= std::max<std::size_t>(list, 1)) return false;
    }
    if (parts.nodes.empty() || parts.nodes.size() % 8 != 0) return false;
    std::vector<std::uint8_t> levels(parts.nodes.size() / 8);
    for (std::size_t i = 0; i < parts.nodes.size(); ++i) {
        const std::size_t target = parts.nodes[i] / 2;
        if (parts.nodes[i] % 2 == 1) {
            if (target + 1 >= starts.size()) return false;
            continue;
        }
        if (target <= i || target % 8 != 0 || target >= parts.nodes.size() || levels[target / 8] != 0)
            return false;
        levels[target / 8] = levels[i / 8] + 1;
        if (levels[target / 8] >= Grid::max_depth) return false;
    }
    return true;
}

}  // namespace

CellLists::CellLists(std::span<const PrunedTree> trees) {
    Inverter{trees, parts_}.run();
    parts_.nodes.shrink_to_fit();
    parts_.list_starts.shrink_to_fit();
    parts_.bases.shrink_to_fit();
    parts_.entries.shrink_to_fit();
}

CellLists::CellLists(Parts parts) : parts_{std::move(parts)} {
    if (!is_sound(parts_)) throw std::invalid_argument{"the parts do not form cell lists"};
}

void CellLists::find(std::span<const glm::vec3> points, std::span<std::uint32_t> lists) const {
    constexpr std::size_t abreast = 16;
    for (std::size_t first = 0; first < points.size(); first += abreast) {
        const std::size_t count = std::min(points.size() - first, abreast);
        std::array<glm::ivec3, abreast> voxels;
        const std::span<std::uint32_t> nodes = lists.subspan(first, count);
        for (std::size_t i = 0; i < count; ++i) {
            const auto voxel = parts_.grid.voxel_of(points[first + i]);
            voxels[i] = voxel.value_or(glm::ivec3{0});
            nodes[i] = voxel ? 0 : 1;
        }
        for (std::uint32_t level = 0, all_leaves = 0; all_leaves == 0; ++level) {
            all_leaves = 1;
            for (std::size_t i = 0; i < count; ++i) {
                // All ones until it is a leaf. A branch here would be mispredicted.
                const std::uint32_t inner = (nodes[i] & 1) - 1;
                const std::uint32_t child =
                    parts_.nodes[(nodes[i] / 2 + Grid::octant(voxels[i], static_cast<int>(level))) & inner];
                nodes[i] = (child & inner) | (nodes[i] & ~inner);
                all_leaves &= nodes[i];
            }
        }
        for (std::uint32_t& node : nodes) node /= 2;
    }
}

std::size_t CellLists::bytes() const {
    return sizeof(std::uint32_t) *
           (parts_.nodes.size() + parts_.list_starts.size() + parts_.bases.size() + parts_.entries.size());
}

}  // namespace lamplight::visibility
