#include "geometry/box_filter.hpp"

namespace lamplight {

BoxFilter::BoxFilter(std::span<const Box> boxes) {
    constexpr double most_cubes = 4096;
    constexpr std::size_t most_large = 16;
    if (boxes.empty()) return;
    std::vector<float> sides;
    for (const Box& box : boxes) sides.push_back(max_component(box.size()));
    std::ranges::sort(sides);
    scale_ = 4 / std::max(sides[sides.size() * 3 / 4], 1e-20F);

    for (const Box& box : boxes) {
        const glm::ivec3 first = cube_of(box.min);
        const glm::ivec3 last = cube_of(box.max);
        const dvec3 counts = dvec3{last} - dvec3{first} + 1.0;
        if (counts.x * counts.y * counts.z > most_cubes) {
            if (large_.size() < most_large) large_.emplace_back();
            large_.back().extend(box);
            continue;
        }
        for (int z = first.z; z <= last.z; ++z) {
            for (int y = first.y; y <= last.y; ++y) {
                for (int x = first.x; x <= last.x; ++x) cubes_.set(slot(glm::ivec3{x, y, z}));
            }
        }
    }
}

}  // namespace lamplight
