#include "lights/mesh_light.hpp"

#include <glm/matrix.hpp>

#include "materials/shading.hpp"

namespace lamplight {
namespace {

/// A near triangle that is seen this nearly edge on is sampled by area after all.
constexpr float least_solid_angle = 1e-5F;

float brightness_of(const EmissivePiece& piece, std::size_t index) {
    return piece.brightness.empty() ? 1 : piece.brightness[index];
}

}  // namespace

MeshLight::MeshLight(const Scene& scene, const Part& part, const EmissivePiece& piece, const EmissionMap* map,
                     const Light* panel)
    : radiance_{part.material->emission},
      two_sided_{part.material->double_sided},
      varies_{part.material->emission_texture || part.material->alpha_mode != AlphaMode::opaque ||
              (panel != nullptr && panel->profile)},
      scene_{&scene},
      part_{&part},
      piece_{&piece},
      map_{map},
      panel_{panel != nullptr && panel->profile ? panel : nullptr} {
    if (is_blurred()) {
        for (std::uint32_t i = 0; i < piece.triangles.size(); ++i) {
            const float area = facet(i, 0).area + facet(i).area + facet(i, 1).area;
            areas_.add(std::max(area * brightness_of(piece, i), 1e-20F));
        }
        return;
    }
    if (piece.triangles.size() > EmissivePiece::small) {
        to_local_ = glm::mat4x3{glm::inverse(dmat4{part.to_world})};
        return;
    }
    center_ = part.corners(piece.triangles[0])[0];
    planes_.resize((piece.triangles.size() + 7) / 8);
    for (int i = 0; i < std::ssize(piece.triangles); ++i) {
        const Facet& added = facets_.emplace_back(facet(i));
        const vec3 normal = added.normal * (added.area * brightness_of(piece, i));
        planes_[i / 8].normal.set(i % 8, normal);
        planes_[i / 8].offset[i % 8] = glm::dot(normal, added.corner - center_);
        const vec3 centroid = added.corner - center_ + (added.first_edge + added.second_edge) / 3.0F;
        planes_[i / 8].centroid.set(i % 8, centroid);
        planes_[i / 8].size_squared[i % 8] = std::max(added.near_squared / 8, 1e-20F);
        near_squared_ = std::max(near_squared_, 16 * glm::dot(centroid, centroid));
    }
}

MeshLight::Facet MeshLight::facet(std::uint32_t index, float time) const {
    const std::uint32_t triangle = piece_->triangles[index];
    const Corners c = part_->corners(triangle, time);
    const vec3 area_normal = part_->area_normal(c);
    const float length = glm::length(area_normal);
    const vec3 normal = length > 0 ? area_normal / length : vec3{0};
    const float longest =
        std::max({glm::distance(c[0], c[1]), glm::distance(c[1], c[2]), glm::distance(c[2], c[0])});
    return {c[0],    c[1] - c[0], c[2] - c[0], normal, length / 2, part_->offset(c, normal), square(longest),
            triangle};
}

float MeshLight::sample_near(const Facet& facet, const vec3& from, vec2 u, vec2& weights) {
    const SphericalTriangle triangle = facet.seen_from(from);
    if (!(triangle.solid_angle() > least_solid_angle)) return 0;
    const vec3 direction = triangle.sample(u);
    const vec3 across = glm::cross(direction, facet.second_edge);
    const vec3 from_corner = from - facet.corner;
    const vec2 hit =
        vec2{glm::dot(from_corner, across), glm::dot(direction, glm::cross(from_corner, facet.first_edge))} /
        glm::dot(facet.first_edge, across);
    if (std::isfinite(hit.x + hit.y)) {
        weights.x = std::clamp(hit.x, 0.0F, 1.0F);
        weights.y = std::clamp(hit.y, 0.0F, 1 - weights.x);
    }
    return triangle.solid_angle();
}

LightSample MeshLight::sample_large(const vec3& from, vec2 u, float time) const {
    if (is_blurred()) {
        const std::size_t index = areas_.sample(u.x);
        return sample_facet(facet(index, time), areas_.probability(index), from, u);
    }
    const auto [index, chance] = piece_->tree.pick(to_local_ * vec4{from, 1}, u);
    return sample_facet(facet(index), chance, from, u);
}

Color MeshLight::radiance_at(std::uint32_t triangle, vec2 weights, const vec3& way) const {
    if (panel_ != nullptr) return radiance_ * panel_->beam(way);
    return emission_at(*scene_, *part_, triangle, weights) * coverage_at(*scene_, *part_, triangle, weights);
}

float MeshLight::pdf(const vec3& from, std::uint32_t index, const Surface& point) const {
    float chance = 0;
    if (is_blurred()) {
        chance = areas_.probability(index);
    } else if (facets_.empty()) {
        chance = piece_->tree.chance(to_local_ * vec4{from, 1}, index);
    } else {
        float total = 0;
        for (const Planes& planes : planes_) total += simd::running_sum(projected_powers(planes, from))[7];
        chance = total > 0 ? projected_powers(planes_[index / 8], from)[index % 8] / total : 0;
    }
    const Facet hit = facets_.empty() ? facet(index, point.time) : facets_[index];
    if (is_mapped(hit)) {
        chance *= map_->density(hit.triangle, point.weights, hit.corners_if_near(from));
    } else if (hit.is_near(from)) {
        const float solid_angle = hit.seen_from(from).solid_angle();
        if (solid_angle > least_solid_angle) return chance / solid_angle;
    }
    const float projected = hit.area * std::abs(glm::dot(hit.normal, from - hit.corner));
    const float distance = glm::distance(from, point.position);
    return projected > 0 ? chance * distance * square(distance) / projected : 0;
}

LightSummary MeshLight::summary() const {
    const auto count = static_cast<std::uint32_t>(piece_->triangles.size());
    Box box;
    double area = 0;
    double power = 0;
    dvec3 sum{0};
    glm::dmat3 moments{0};
    for (std::uint32_t i = 0; i < count; ++i) {
        const Facet f = facet(i);
        for (const vec3& corner : part_->corners(f.triangle)) box.extend(corner);
        area += f.area;
        power += f.area * brightness_of(*piece_, i);
        sum += f.area * f.normal;
        moments += glm::outerProduct(dvec3{f.area * f.normal}, dvec3{f.normal});
    }
    if (is_blurred()) {
        for (const Part& step : part_->steps) {
            for (const std::uint32_t triangle : piece_->triangles) {
                for (const vec3& corner : step.corners(triangle)) box.extend(corner);
            }
        }
        return summarize_steps(
            std::array{LightSummary{{box, static_cast<float>(areas_.total() / 6 * mean(radiance_))}}});
    }
    if (!(area > 0)) return {{box}};

    // A flat piece shines its whole area one way; a closed one a quarter of it every way.
    const double flatness = glm::length(sum) / area;
    const double share = std::max(flatness, two_sided_ ? 0.5 : 0.25);
    LightSummary summary{{.box = box,
                          .intensity = static_cast<float>(power * share * mean(radiance_)),
                          .two_sided = two_sided_}};
    summary.has_gaps = panel_ != nullptr;
    if (two_sided_) summary.least_facing = 1;
    if (flatness < 1e-3) {
        // The normals cancel, so the best cosine is at least half the least eigenvalue of their moments.
        const auto facing = static_cast<float>(2 * glm::determinant(moments / area) - flatness);
        if (!facets_.empty()) summary.least_facing = std::max(summary.least_facing, facing);
        return summary;
    }
    Cone& normals = summary.bounds.normals = {glm::normalize(sum), 1};
    float chord = 0;
    for (std::uint32_t i = 0; i < count; ++i) {
        const Facet f = facet(i);
        if (f.area > 0) chord = std::max(chord, glm::distance(f.normal, normals.axis));
        for (const vec3& corner : part_->corners(f.triangle)) {
            summary.depth = std::max(summary.depth, std::abs(glm::dot(normals.axis, corner - box.center())));
        }
    }
    normals.cosine = chord > 0 ? std::max(std::nextafter(1 - square(chord) / 2, -1.0F), -1.0F) : 1;
    if (!two_sided_ && normals.cosine > 0) summary.kind = LightSummary::Kind::surface;
    return summary;
}

}  // namespace lamplight
