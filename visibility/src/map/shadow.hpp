#pragma once

#include "map/plan.hpp"
#include "shaft.hpp"

namespace lamplight::visibility {

/// The umbra of a blocker that stands on the ground: a convex region of the plan under a few roof planes.
class Shadow {
public:
    /// `viewcell` and both blockers reach from the ground up.
    static Shadow of_box(const DoubleBox& viewcell, const Rect& blocker, double height);
    /// Empty if the wall's line meets the viewcell.
    static std::optional<Shadow> of_wall(const DoubleBox& viewcell, const Segment& wall, double height);

    /// Of the square with this centre and half width.
    Overlap classify(const glm::dvec2& center, double half) const {
        bool inside = true;
        for (const Linear& side : std::span{sides_}.first(side_count_)) {
            const double middle = side.at(center);
            if (middle <= -side.spread * half) return Overlap::outside;
            inside = inside && middle >= side.spread * half;
        }
        return inside ? Overlap::inside : Overlap::partial;
    }

    /// The least height of the roof over the square. A negative `half` gives a bound on the greatest.
    double height_over(const glm::dvec2& center, double half) const {
        double height = HUGE_VAL;
        for (const Linear& roof : std::span{roofs_}.first(roof_count_)) {
            height = std::min(height, roof.at(center) - roof.spread * half);
        }
        return height;
    }

private:
    struct Linear {
        Linear() = default;
        Linear(const glm::dvec2& gradient, double at_origin)
            : slope{gradient}, offset{at_origin}, spread{std::abs(gradient.x) + std::abs(gradient.y)} {}

        double at(const glm::dvec2& point) const { return slope.x * point.x + slope.y * point.y + offset; }

        glm::dvec2 slope;
        double offset;
        double spread;  ///< The most that it changes from the centre of a square of half width 1.
    };

    void add_side(const glm::dvec2& inward, double offset) { sides_[side_count_++] = {inward, offset}; }
    void add_roof(const glm::dvec2& slope, double offset) { roofs_[roof_count_++] = {slope, offset}; }

    std::array<Linear, 8> sides_;  ///< Positive within.
    std::array<Linear, 5> roofs_;
    std::size_t side_count_ = 0;
    std::size_t roof_count_ = 0;
};

}  // namespace lamplight::visibility
