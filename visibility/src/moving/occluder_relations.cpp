#include "moving/occluder_relations.hpp"

#include <cmath>

#include "umbrae/umbra.hpp"

namespace lamplight::visibility {
namespace {

/// How far the eye may go before the polygon can hide any of `box`; not positive if it may already.
double clearance_of_separating_planes(const Polygon& polygon, const DoubleBox& box, const glm::dvec3& eye) {
    const glm::dvec3 anchor = polygon.corners[0];
    const double height = glm::dot(polygon.normal, eye - anchor);
    const glm::dvec3 up = height < 0 ? -polygon.normal : polygon.normal;
    const glm::dvec3 half = box.size() / 2.0;
    if (glm::dot(up, box.center() - anchor) >= glm::dot(glm::abs(up), half)) return std::abs(height);

    double clearance = 0;
    for (int side = 0; side < polygon.sides; ++side) {
        // Seen along the side, it is the origin, the polygon lies towards +x and the eye above.
        const glm::dvec3 start = polygon.corners[side];
        const glm::dvec3 inward =
            glm::normalize(glm::cross(polygon.normal, glm::dvec3{polygon.end_of(side)} - start));
        const auto project = [&](const glm::dvec3& point) {
            return glm::dvec2{glm::dot(inward, point - start), glm::dot(up, point - start)};
        };
        const auto is_past = [](const glm::dvec2& line, const glm::dvec2& point) {
            return line.x * point.y - line.y * point.x > 0;
        };
        std::array<glm::dvec2, 8> corners{};
        glm::dvec2 line{-1, 0};
        for (int corner = 0; corner < 8; ++corner) {
            corners[corner] = project(box.corner(corner));
            if (corners[corner].y < 0 && is_past(line, corners[corner])) line = corners[corner];
        }
        if (std::ranges::any_of(corners, [&](const glm::dvec2& corner) { return is_past(line, corner); }))
            continue;
        const glm::dvec2 from = project(eye);
        clearance = std::max(clearance, (line.y * from.x - line.x * from.y) / glm::length(line));
    }
    return std::min(clearance, std::abs(height));
}

}  // namespace

/// The relation, and the distance to the nearest plane that could change it.
std::pair<OccluderRelations::Relation, double> OccluderRelations::relate(const Hierarchy::Node& node,
                                                                         const glm::vec3& eye) const {
    // Sight is mutual: the box is hidden from the eye when the eye is in the umbra cast from the box.
    const std::optional<Umbra> umbra = Umbra::cast(*polygon_, {node.bounds.min, node.bounds.max});
    double to_umbra = HUGE_VAL;
    if (umbra) {
        const simd::Float8 heights = umbra->supporting.height(eye);
        float depth = heights[Umbra::behind];
        for (int side = 0; side < polygon_->sides; ++side) depth = std::min(depth, heights[side]);
        depth -= rounding_margin * magnitude(Box{eye, eye});
        if (depth > 0) return {Relation::hidden, depth};
        to_umbra = -depth;
    }
    if (node.is_leaf()) return {Relation::apart, to_umbra};

    const double clearance = clearance_of_separating_planes(*polygon_, node.bounds, eye);
    if (clearance > 0) return {Relation::apart, clearance};
    return {Relation::overlapping, to_umbra};
}

double OccluderRelations::update(std::uint32_t pair, std::uint32_t node, const Eye& eye) {
    if (eye.travelled < pairs_[pair].subtree_expiry) return pairs_[pair].subtree_expiry;
    const Hierarchy::Node& box = (*objects_)[node];
    if (eye.travelled >= pairs_[pair].expiry) {
        const auto [relation, distance] = relate(box, eye.position);
        if (relation != pairs_[pair].relation) {
            withdraw(pair, node);
            if (relation == Relation::hidden) counts_->add(node, 1);
            const std::uint32_t children = relation == Relation::overlapping ? allocate_children() : 0;
            pairs_[pair] = {.children = children, .relation = relation};
        }
        // The planes are evaluated in floats, so look again a little early.
        const double rounding =
            rounding_margin * (magnitude(Box{eye.position, eye.position}) + magnitude(polygon_->bounds));
        pairs_[pair].expiry = eye.travelled + distance * (1 - 8 * rounding_margin) - rounding;
    }

    double expiry = pairs_[pair].expiry;
    if (const std::uint32_t children = pairs_[pair].children; children != 0) {
        for (const std::uint32_t i : {0, 1})
            expiry = std::min(expiry, update(children + i, box.children + i, eye));
    }
    return pairs_[pair].subtree_expiry = expiry;
}

void OccluderRelations::withdraw(std::uint32_t pair, std::uint32_t node) {
    if (pairs_[pair].relation == Relation::hidden) counts_->add(node, -1);
    if (const std::uint32_t children = pairs_[pair].children; children != 0) {
        for (const std::uint32_t i : {0, 1}) withdraw(children + i, (*objects_)[node].children + i);
        spare_children_.push_back(children);
    }
    pairs_[pair] = {};
}

std::uint32_t OccluderRelations::allocate_children() {
    if (spare_children_.empty()) {
        pairs_.resize(pairs_.size() + 2);
        return pairs_.size() - 2;
    }
    const std::uint32_t children = spare_children_.back();
    spare_children_.pop_back();
    return children;
}

}  // namespace lamplight::visibility
