#include "import/tangents.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include <tbb/parallel_sort.h>

#include "import/vertex_data.hpp"

namespace lamplight {
namespace {

vec3 unit_across(const vec3& v, const vec3& normal) {
    const vec3 across = v - glm::dot(v, normal) * normal;
    const float length = glm::length(across);
    return length > 0 ? across / length : vec3{0};
}

/// The same number for all vertices of one position, normal and UV.
std::vector<std::uint32_t> weld(const Primitive& primitive, const std::vector<vec2>& uv) {
    const auto key = [&](std::uint32_t i) {
        const vec3& p = primitive.positions[i];
        const vec3& n = primitive.normals[i];
        return std::tie(p.x, p.y, p.z, uv[i].x, uv[i].y, n.x, n.y, n.z);
    };
    std::vector<std::uint32_t> order(uv.size());
    std::iota(order.begin(), order.end(), 0);
    tbb::parallel_sort(order, [&](std::uint32_t a, std::uint32_t b) { return key(a) < key(b); });
    std::vector<std::uint32_t> welded(uv.size());
    for (std::size_t i = 1; i < order.size(); ++i)
        welded[order[i]] = key(order[i]) == key(order[i - 1]) ? welded[order[i - 1]] : i;
    return welded;
}

}  // namespace

std::vector<std::uint32_t> generate_tangents(Primitive& primitive, int uv_set) {
    const std::vector<vec2>& uv = primitive.uv_sets[uv_set];
    const std::vector<vec3>& p = primitive.positions;
    const std::vector<std::uint32_t> welded = weld(primitive, uv);

    // By welded vertex and handedness, the sum of the faces' tangents, each weighted by its angle there.
    std::vector<std::array<vec3, 2>> sums(p.size(), {vec3{0}, vec3{0}});
    std::vector<float> areas;
    for (const glm::uvec3& v : primitive.triangles) {
        const vec2 a = uv[v.y] - uv[v.x];
        const vec2 b = uv[v.z] - uv[v.x];
        const float area = areas.emplace_back(a.x * b.y - a.y * b.x);
        const vec3 along = std::copysign(1.0F, area) * (b.y * (p[v.y] - p[v.x]) - a.y * (p[v.z] - p[v.x]));
        for (int c = 0; c < 3 && area != 0; ++c) {
            const vec3& normal = primitive.normals[v[c]];
            const float cosine = glm::dot(unit_across(p[v[(c + 1) % 3]] - p[v[c]], normal),
                                          unit_across(p[v[(c + 2) % 3]] - p[v[c]], normal));
            sums[welded[v[c]]][area > 0 ? 1 : 0] +=
                std::acos(std::clamp(cosine, -1.0F, 1.0F)) * unit_across(along, normal);
        }
    }

    constexpr std::uint32_t none = ~std::uint32_t{0};
    std::vector<std::array<std::uint32_t, 2>> copies(p.size(), {none, none});
    std::vector<std::uint32_t> sources;
    std::vector<vec4> tangents;
    std::vector<glm::uvec3> triangles = std::move(primitive.triangles);
    for (std::size_t i = 0; i < triangles.size(); ++i) {
        for (int c = 0; c < 3; ++c) {
            const std::uint32_t vertex = triangles[i][c];
            const std::array<vec3, 2>& sum = sums[welded[vertex]];
            // v runs down the image, so a face that is not mirrored has a negative area.
            const bool mirrored = areas[i] != 0 ? areas[i] > 0 : sum[0] == vec3{0};
            std::uint32_t& copy = copies[vertex][mirrored ? 1 : 0];
            if (copy == none) {
                copy = sources.size();
                sources.push_back(vertex);
                tangents.emplace_back(unit_across(sum[mirrored ? 1 : 0], primitive.normals[vertex]),
                                      mirrored ? -1 : 1);
            }
            triangles[i][c] = copy;
        }
    }
    const int material = primitive.material;
    primitive = select_vertices(primitive, sources);
    primitive.tangents = std::move(tangents);
    primitive.triangles = std::move(triangles);
    primitive.material = material;
    return sources;
}

}  // namespace lamplight
