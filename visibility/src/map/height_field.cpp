#include "map/height_field.hpp"

#include <stdexcept>
#include <utility>

namespace lamplight::visibility {
namespace {

using Voxel = HeightField::Voxel;
using Walls = std::span<const Wall* const>;

/// Sixteen voxels along the mean wall; more for a small map, whose walls may be thin, and fewer for a huge
/// one.
int automatic_depth(const Plan& plan) {
    double length = 0;
    for (const Wall& wall : plan.walls) length += glm::distance(wall.a, wall.b);
    if (length == 0) return 0;
    const auto walls = static_cast<double>(plan.walls.size());
    const double boundary_voxels = std::min(std::clamp(16 * walls, 0x1p17, 0x1p21), 64 * walls);
    return std::clamp(std::ilogb(Plan::resolution * boundary_voxels / length), 0, QuadtreeOptions::max_depth);
}

float rounded_down(double height) {
    const auto nearest = static_cast<float>(height);
    return nearest > height ? std::nextafter(nearest, 0.0F) : nearest;
}

bool coincide(const Segment& p, const Segment& q) {
    return (p.a == q.a && p.b == q.b) || (p.a == q.b && p.b == q.a);
}

class Builder {
public:
    Builder(const Plan& plan, int depth, std::vector<Voxel>& voxels)
        : plan_{plan}, finest_{Plan::resolution >> depth}, voxels_{voxels} {}

    /// `around` holds the walls that meet the parent, and `cover` the polygons that cover all of it.
    Voxel build(const Square& square, Walls around, Voxel cover) {
        const Rect rect = square.rect().grown(Plan::margin);
        std::vector<const Wall*> walls;
        walls.reserve(around.size());
        float tallest = 0;
        for (std::size_t i = 0; i < around.size();) {
            const Wall& first = *around[i];
            const std::size_t before = walls.size();
            for (; i < around.size() && around[i]->object == first.object &&
                   around[i]->polygon == first.polygon;
                 ++i) {
                if (around[i]->meets(rect)) walls.push_back(around[i]);
            }
            const Footprint& footprint = plan_.footprints[first.object];
            const float height = rounded_down(footprint.height);
            if (walls.size() > before) {
                tallest = std::max(tallest, height);
            } else if (is_inside(first, rect.center())) {
                cover.highest = std::max(cover.highest, height);
                if (footprint.blocks) cover.lowest = std::max(cover.lowest, height);
            }
        }
        if (tallest <= cover.lowest) return cover;
        if (square.size == finest_) {
            return {std::max(cover.lowest, height_across_party_wall(rect, walls)),
                    std::max(cover.highest, tallest)};
        }

        Voxel voxel{HUGE_VALF, 0, static_cast<std::uint32_t>(voxels_.size())};
        voxels_.resize(voxels_.size() + 4);
        for (int quadrant = 0; quadrant < 4; ++quadrant) {
            const Voxel child = build(square.child(quadrant), walls, cover);
            voxels_[voxel.children + quadrant] = child;
            voxel.lowest = std::min(voxel.lowest, child.lowest);
            voxel.highest = std::max(voxel.highest, child.highest);
        }
        if (voxel.lowest == voxel.highest) voxels_.resize(std::exchange(voxel.children, 0));
        return voxel;
    }

private:
    bool is_inside(const Wall& wall, const glm::dvec2& point) const {
        return wall.polygon != Wall::no_polygon &&
               encloses(plan_.footprints[wall.object].polygons[wall.polygon], point);
    }

    /// Where one wall parts two buildings, the voxel is solid up to the lower roof. Were it left as a
    /// boundary voxel, every terrace would be cut by cracks that no blocker could be extended across.
    float height_across_party_wall(const Rect& rect, Walls walls) const {
        const Wall& wall = *walls.front();
        if (walls.size() < 2 || rect.contains(wall.a) || rect.contains(wall.b) ||
            !std::ranges::all_of(walls, [&](const Wall* other) { return coincide(*other, wall); })) {
            return 0;
        }
        // The two corners that are farthest from the wall, one on each side.
        const int left = (wall.b.y < wall.a.y ? 1 : 0) | (wall.b.x > wall.a.x ? 2 : 0);
        double lower = HUGE_VAL;
        for (const int corner : {left, 3 - left}) {
            const glm::dvec2 point = rect.grown(-Plan::margin / 2).corner(corner);
            const double side = cross(glm::normalize(wall.b - wall.a), point - wall.a);
            if ((corner == left ? side : -side) < Plan::margin / 4) return 0;
            double roof = 0;
            for (const Wall* other : walls) {
                const Footprint& footprint = plan_.footprints[other->object];
                if (footprint.blocks && is_inside(*other, point)) roof = std::max(roof, footprint.height);
            }
            lower = std::min(lower, roof);
        }
        return rounded_down(lower);
    }

    const Plan& plan_;
    int finest_;
    std::vector<Voxel>& voxels_;
};

}  // namespace

HeightField::HeightField(const Plan& plan, std::optional<int> levels)
    : depth{levels ? *levels : automatic_depth(plan)}, voxels(1) {
    if (depth < 0 || depth > QuadtreeOptions::max_depth) {
        throw std::invalid_argument{"a quadtree's depth must be from 0 to 20"};
    }
    std::vector<const Wall*> walls;
    for (const Wall& wall : plan.walls) walls.push_back(&wall);
    const Voxel root = Builder{plan, depth, voxels}.build({}, walls, {});
    voxels[0] = root;
}

}  // namespace lamplight::visibility
