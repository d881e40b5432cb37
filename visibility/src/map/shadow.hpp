#pragma once

#include <bit>

#include "fusion/shaft.hpp"
#include "map/plan.hpp"

namespace lamplight::visibility {

/// The umbra of a blocker that stands on the ground: a convex region of the plan under a few roof planes.
class Shadow {
public:
    /// `viewcell` and both blockers reach from the ground up.
    static Shadow of_box(const DoubleBox& viewcell, const Rect& blocker, double height);
    /// Empty if the wall's line meets the viewcell.
    static std::optional<Shadow> of_wall(const DoubleBox& viewcell, const Segment& wall, double height);

    unsigned all_sides() const { return (1U << side_count_) - 1; }

    /// A bit for each of `sides` that cuts the square with this centre and half width. Empty if the square
    /// is outside one of them.
    std::optional<unsigned> sides_cutting(const glm::dvec2& center, double half, unsigned sides) const {
        unsigned cutting = 0;
        for (; sides != 0; sides &= sides - 1) {
            const int index = std::countr_zero(sides);
            const double middle = sides_[index].at(center);
            const double spread = sides_[index].spread * half;
            if (middle <= -spread) return std::nullopt;
            cutting |= static_cast<unsigned>(middle < spread) << index;
        }
        return cutting;
    }

    /// The least height of the roof over the square, and a bound on the greatest.
    std::pair<double, double> heights_over(const glm::dvec2& center, double half) const {
        double least = HUGE_VAL;
        double most = HUGE_VAL;
        for (const Linear& roof : std::span{roofs_}.first(roof_count_)) {
            least = std::min(least, roof.at(center) - roof.spread * half);
            most = std::min(most, roof.at(center) + roof.spread * half);
        }
        return {least, most};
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
