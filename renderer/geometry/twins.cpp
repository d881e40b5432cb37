#include "geometry/twins.hpp"

#include <algorithm>
#include <bit>

#include <tbb/parallel_for.h>

#include "sampling/sobol.hpp"

namespace lamplight {
namespace {

struct Face {
    std::uint64_t key;   ///< The same for any order of the corners.
    std::uint32_t part;  ///< Among the indices.
    std::uint32_t triangle;

    auto operator<=>(const Face&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm.
};

std::uint64_t hash_of(const vec3& position) {
    // Adding zero turns -0 into 0.
    const auto bits = std::bit_cast<std::array<std::uint32_t, 3>>(position + 0.0F);
    return mix(std::uint64_t{bits[0]} << 32 | bits[1], bits[2]);
}

/// The faces whose key may occur twice, in order of key. A bit table spares sorting the rest.
std::vector<Face> candidates(const std::vector<std::vector<std::uint64_t>>& keys) {
    std::size_t count = 0;
    for (const auto& of_part : keys) count += of_part.size();
    const std::size_t mask = std::bit_ceil(16 * count) - 1;
    std::vector<bool> once(mask + 1);
    std::vector<bool> twice(mask + 1);
    for (const auto& of_part : keys) {
        for (const std::uint64_t key : of_part) (once[key & mask] ? twice : once)[key & mask] = true;
    }
    std::vector<Face> faces;
    for (std::uint32_t part = 0; part < keys.size(); ++part) {
        for (std::uint32_t triangle = 0; triangle < keys[part].size(); ++triangle) {
            if (twice[keys[part][triangle] & mask]) faces.push_back({keys[part][triangle], part, triangle});
        }
    }
    std::ranges::sort(faces);
    return faces;
}

}  // namespace

std::vector<std::vector<Twin>> find_twins(std::span<const Part> parts, std::span<const std::uint32_t> indices,
                                          bool in_world) {
    const auto corners_of = [&](std::uint32_t index, std::uint32_t triangle) {
        const Part& part = parts[indices[index]];
        const std::vector<vec3>& positions = in_world ? part.positions : part.primitive->positions;
        const glm::uvec3 v = part.primitive->triangles[triangle];
        return Corners{positions[v.x], positions[v.y], positions[v.z]};
    };
    std::vector<std::vector<std::uint64_t>> keys(indices.size());
    tbb::parallel_for(std::size_t{0}, indices.size(), [&](std::size_t index) {
        const Part& part = parts[indices[index]];
        // Its light is sampled from both sides, so rays must find it from both.
        if (part.may_emit() && part.material->double_sided) return;
        keys[index].resize(part.primitive->triangles.size());
        for (std::uint32_t triangle = 0; triangle < keys[index].size(); ++triangle) {
            for (const vec3& corner : corners_of(index, triangle)) keys[index][triangle] += hash_of(corner);
        }
    });

    std::vector<std::vector<Twin>> twins(indices.size());
    const auto pair = [&](const Face& face, const Face& other) {
        const Corners a = corners_of(face.part, face.triangle);
        const Corners b = corners_of(other.part, other.triangle);
        const bool same_order =
            in_world && parts[indices[face.part]].mirrored != parts[indices[other.part]].mirrored;
        const int step = same_order ? 1 : 2;
        for (int first = 0; first < 3; ++first) {
            if (a != Corners{b[first], b[(first + step) % 3], b[(first + 2 * step) % 3]}) continue;
            twins[face.part].resize(keys[face.part].size());
            twins[face.part][face.triangle] = {
                static_cast<std::int32_t>(indices[other.part] - indices[face.part]), other.triangle,
                static_cast<std::uint8_t>(first), same_order};
            return true;
        }
        return false;
    };
    constexpr std::size_t most_compared = 16;
    const std::vector<Face> faces = candidates(keys);
    for (std::size_t i = 0, first = 0; i < faces.size(); ++i) {
        if (faces[i].key != faces[first].key) first = i;
        for (std::size_t j = first; j < std::min(first + most_compared, faces.size()); ++j) {
            if (faces[j].key != faces[i].key || (j != i && pair(faces[i], faces[j]))) break;
        }
    }
    return twins;
}

}  // namespace lamplight
