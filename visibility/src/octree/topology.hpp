#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "lamplight/visibility/occlusion.hpp"

namespace lamplight::visibility {

/// How the blocking faces join. Half-edge `3 * face + i` runs from corner i to the next corner.
/// There is no welding tolerance: any tolerance would close some gap that rays can pass.
struct Topology {
    explicit Topology(std::span<const Face> faces);

    static std::uint32_t next(std::uint32_t edge) { return edge % 3 == 2 ? edge - 2 : edge + 1; }

    std::vector<bool> usable;           ///< By face: it blocks, and its corners differ.
    std::vector<std::uint32_t> vertex;  ///< By half-edge: the vertex that it starts from.
    std::vector<std::uint32_t> ring;    ///< By half-edge: the next one with the same two ends, in a circle.
};

class DisjointSets {
public:
    explicit DisjointSets(std::size_t count);

    std::uint32_t find(std::uint32_t item) {
        while (parent_[item] != item) item = parent_[item] = parent_[parent_[item]];
        return item;
    }
    /// The root of `kept` becomes the root of both.
    void join(std::uint32_t kept, std::uint32_t other) {
        const std::uint32_t root = find(kept);
        parent_[find(other)] = root;
    }

private:
    std::vector<std::uint32_t> parent_;
};

}  // namespace lamplight::visibility
