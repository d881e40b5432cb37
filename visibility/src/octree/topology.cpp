#include "octree/topology.hpp"

#include <numeric>
#include <tuple>

#include <tbb/parallel_sort.h>

namespace lamplight::visibility {
namespace {

std::vector<std::uint32_t> number_vertices(std::span<const Face> faces) {
    using Key = std::tuple<float, float, float, std::uint32_t>;
    std::vector<std::pair<Key, std::uint32_t>> corners;
    corners.reserve(3 * faces.size());
    for (std::uint32_t edge = 0; edge < 3 * faces.size(); ++edge) {
        const Face& face = faces[edge / 3];
        const glm::vec3& p = face.corners[edge % 3];
        if (face.blocks) corners.emplace_back(Key{p.x, p.y, p.z, face.group}, edge);
    }
    tbb::parallel_sort(corners);

    std::vector<std::uint32_t> vertex(3 * faces.size(), 0);
    std::uint32_t count = 0;
    for (std::size_t i = 0; i < corners.size(); ++i) {
        if (i > 0 && corners[i].first != corners[i - 1].first) ++count;
        vertex[corners[i].second] = count;
    }
    return vertex;
}

}  // namespace

Topology::Topology(std::span<const Face> faces)
    : usable(faces.size()), vertex{number_vertices(faces)}, ring(vertex.size()) {
    std::vector<std::pair<std::uint64_t, std::uint32_t>> edges;
    edges.reserve(vertex.size());
    for (std::size_t face = 0; face < faces.size(); ++face) {
        const std::uint32_t* v = &vertex[3 * face];
        usable[face] = v[0] != v[1] && v[1] != v[2] && v[2] != v[0];
        for (std::uint32_t edge = 3 * face; usable[face] && edge < 3 * face + 3; ++edge) {
            const auto [low, high] = std::minmax(vertex[edge], vertex[next(edge)]);
            edges.emplace_back(std::uint64_t{low} << 32 | high, edge);
        }
    }
    tbb::parallel_sort(edges);

    std::iota(ring.begin(), ring.end(), 0);
    for (std::size_t i = 1; i < edges.size(); ++i) {
        if (edges[i].first == edges[i - 1].first) std::swap(ring[edges[i].second], ring[edges[i - 1].second]);
    }
}

DisjointSets::DisjointSets(std::size_t count) : parent_(count) {
    std::iota(parent_.begin(), parent_.end(), 0);
}

}  // namespace lamplight::visibility
