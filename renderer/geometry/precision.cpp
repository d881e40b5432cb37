#include "geometry/precision.hpp"

#include <map>

namespace lamplight {
namespace {

/// Where coordinates are this many times what the camera looks at, they round by a thousandth of that.
constexpr double tolerated_ratio = 1 << 14;
/// Below this, floats resolve a millimetre, however near the camera is.
constexpr double least_refined_size = 8192;
/// Refining stops at triangles of this many times the camera's distance.
constexpr double refined_ratio = 64;
/// A camera that lies in the surface would otherwise refine it for ever.
constexpr double finest_share = 0x1p-44;

double distance_to_segment(const dvec3& p, const dvec3& a, const dvec3& b) {
    const double squared = glm::dot(b - a, b - a);
    return glm::distance(
        p, glm::mix(a, b, squared > 0 ? std::clamp(glm::dot(p - a, b - a) / squared, 0.0, 1.0) : 0));
}

double distance_to_triangle(const dvec3& p, const std::array<dvec3, 3>& corners) {
    const dvec3 normal = glm::cross(corners[1] - corners[0], corners[2] - corners[0]);
    bool over = true;
    double distance = HUGE_VAL;
    for (int i = 0; i < 3; ++i) {
        const dvec3& next = corners[(i + 1) % 3];
        over = over && glm::dot(glm::cross(next - corners[i], p - corners[i]), normal) > 0;
        distance = std::min(distance, distance_to_segment(p, corners[i], next));
    }
    return over ? std::abs(glm::dot(p - corners[0], normal)) / glm::length(normal) : distance;
}

/// Bisects edges. Whether one is split depends on its ends alone, so neighbours agree.
class Refiner {
public:
    Refiner(const Primitive& source, const dmat4& to_world, const dvec3& camera, double finest)
        : result_{source},
          positions_{source.positions.begin(), source.positions.end()},
          to_world_{to_world},
          camera_{camera},
          finest_{finest} {
        result_.triangles.clear();
        for (const glm::uvec3& triangle : source.triangles) add(triangle);
    }

    RefinedPrimitive finish() && {
        const auto distance = [&](const dvec3& p) { return glm::distance(placed(p), camera_); };
        const dvec3 anchor = *std::ranges::min_element(positions_, {}, distance);
        result_.positions.clear();
        for (const dvec3& position : positions_) result_.positions.emplace_back(position - anchor);
        return {std::move(result_), anchor};
    }

private:
    dvec3 placed(const dvec3& position) const { return to_world_ * glm::dvec4{position, 1}; }

    /// Its length if it is to be split, or else 0.
    double excess(std::uint32_t from, std::uint32_t to) const {
        dvec3 a = placed(positions_[from]);
        dvec3 b = placed(positions_[to]);
        if (std::tie(b.x, b.y, b.z) < std::tie(a.x, a.y, a.z)) std::swap(a, b);
        const double length = glm::distance(a, b);
        return length > std::max(finest_, distance_to_segment(camera_, a, b)) ? length : 0;
    }

    std::uint32_t midpoint(std::uint32_t a, std::uint32_t b) {
        const auto [entry, is_new] = midpoints_.try_emplace(std::minmax(a, b), positions_.size());
        const auto halve = [&](auto& values) {
            if (!values.empty())
                values.push_back((values[a] + values[b]) / std::remove_cvref_t<decltype(values[a])>{2});
        };
        if (!is_new) return entry->second;
        halve(positions_);
        halve(result_.normals);
        halve(result_.tangents);
        halve(result_.colors);
        for (std::vector<vec2>& uv : result_.uv_sets) halve(uv);
        return entry->second;
    }

    void add(const glm::uvec3& v) {
        const std::array lengths{excess(v[0], v[1]), excess(v[1], v[2]), excess(v[2], v[0])};
        const auto i = static_cast<int>(std::ranges::max_element(lengths) - lengths.begin());
        if (lengths[i] == 0) return result_.triangles.push_back(v);
        const std::uint32_t middle = midpoint(v[i], v[(i + 1) % 3]);
        add({v[i], middle, v[(i + 2) % 3]});
        add({middle, v[(i + 1) % 3], v[(i + 2) % 3]});
    }

    Primitive result_;
    std::vector<dvec3> positions_;
    dmat4 to_world_;
    dvec3 camera_;
    double finest_;
    std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> midpoints_;
};

}  // namespace

DoubleBox transformed(const Box& box, const dmat4& transform) {
    DoubleBox result;
    for (int i = 0; i < 8; ++i) result.extend(dvec3{transform * glm::dvec4{box.corner(i), 1}});
    return result;
}

dvec3 choose_origin(const dvec3& preferred, std::span<const DoubleBox> parts, const dvec3& camera) {
    double scale = HUGE_VAL;
    for (const DoubleBox& part : parts)
        scale = std::min(scale, part.distance_to({camera, camera}) + glm::length(part.size()));
    return glm::distance(preferred, camera) > tolerated_ratio * scale ? camera : preferred;
}

bool may_need_refining(const DoubleBox& part, const dvec3& camera) {
    return glm::length(part.size()) >
           std::max(least_refined_size, tolerated_ratio * part.distance_to({camera, camera}));
}

std::optional<RefinedPrimitive> refine_towards(const Primitive& primitive, const dmat4& to_world,
                                               const dvec3& camera) {
    double finest = HUGE_VAL;
    for (const glm::uvec3& v : primitive.triangles) {
        std::array<dvec3, 3> c;
        for (int i = 0; i < 3; ++i) c[i] = to_world * glm::dvec4{primitive.positions[v[i]], 1};
        const double size = std::max(glm::distance(c[0], c[1]), glm::distance(c[0], c[2]));
        if (size < least_refined_size) continue;
        const double distance = distance_to_triangle(camera, c);
        if (size > tolerated_ratio * distance)
            finest = std::min(finest, std::max(refined_ratio * distance, finest_share * size));
    }
    if (finest == HUGE_VAL) return std::nullopt;
    return Refiner{primitive, to_world, camera, std::max(finest, 1.0)}.finish();
}

}  // namespace lamplight
