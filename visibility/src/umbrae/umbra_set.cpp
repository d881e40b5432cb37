#include "umbrae/umbra_set.hpp"

namespace lamplight::visibility {
namespace {

/// A box that needs more polygons than this to hide it is better subdivided.
constexpr std::size_t max_joined = 48;

}  // namespace

std::uint32_t UmbraSet::cast(std::uint32_t polygon) {
    const auto [entry, is_new] = of_polygon_.try_emplace(polygon, none);
    if (!is_new) return entry->second;
    if (auto umbra = Umbra::cast(polygons_[polygon], viewcell_)) {
        umbra->polygon = polygon;
        entry->second = umbrae_.size();
        umbrae_.push_back(*umbra);
        neighbours_.emplace_back().fill(unknown);
    }
    return entry->second;
}

std::uint32_t UmbraSet::activate(std::uint32_t polygon) {
    const std::uint32_t umbra = cast(polygon);
    if (umbra != none) umbrae_[umbra].active = true;
    return umbra;
}

bool UmbraSet::is_spent(std::uint32_t polygon) const {
    const auto entry = of_polygon_.find(polygon);
    return entry != of_polygon_.end() && (entry->second == none || umbrae_[entry->second].active);
}

std::uint32_t UmbraSet::across(std::uint32_t umbra, int side) {
    if (neighbours_[umbra][side] != unknown) return neighbours_[umbra][side];
    const std::uint32_t own = 8 * umbrae_[umbra].polygon + side;
    const Polygon& polygon = polygons_[own / 8];
    std::uint32_t found = none;
    for (auto next = polygon.ring[side]; next != own && found == none;
         next = polygons_[next / 8].ring[next % 8]) {
        const std::uint32_t other = cast(next / 8);
        if (other == none) continue;
        // Turned to face the viewcell, polygons on opposite sides of an edge run opposite ways along it.
        const bool same_way = polygons_[next / 8].corners[next % 8] == polygon.corners[side];
        if (same_way == (umbrae_[other].flipped != umbrae_[umbra].flipped)) found = other;
    }
    return neighbours_[umbra][side] = found;
}

/// Fusion across shared edges. Gather polygons, crossing each side that some segment from the viewcell
/// to the box passes outside of. If there is always a polygon across it, and the box is behind them
/// all, then every segment is blocked: walk towards it from the first polygon, as seen from its end in
/// the viewcell, and the walk can leave a polygon only by such a side, so it ends in one that it hits.
bool UmbraSet::hide_jointly(std::uint32_t start, const glm::vec3& center, const glm::vec3& half_size) {
    return simd::dispatch([&]() -> bool {
        std::array<std::uint32_t, max_joined> joined;
        joined[0] = start;
        std::size_t count = 1;
        for (std::size_t i = 0; i < count; ++i) {
            unsigned sides = umbrae_[joined[i]].supporting.not_holding(center, half_size);
            if ((sides >> Umbra::behind) != 0) return false;
            for (; sides != 0; sides &= sides - 1) {
                const std::uint32_t next = across(joined[i], std::countr_zero(sides));
                if (next == none) return false;
                if (std::find(joined.data(), joined.data() + count, next) != joined.data() + count) continue;
                if (count == max_joined) return false;
                joined[count++] = next;
            }
        }
        return true;
    });
}

void UmbraSet::select(std::vector<std::uint32_t>& stack, std::size_t first, const Box& box) const {
    simd::dispatch([&] {
        const glm::vec3 center = box.center();
        const glm::vec3 half_size = box.size() / 2.0F;
        const std::size_t last = stack.size();
        std::size_t size = last;
        // Without a branch, which would be mispredicted half the time.
        stack.resize(last + (last - first));
        for (; first < last; ++first) {
            const std::uint32_t umbra = stack[first];
            stack[size] = umbra;
            size += static_cast<std::size_t>(!umbrae_[umbra].central.exclude(center, half_size));
        }
        stack.resize(size);
    });
}

bool UmbraSet::hide(const Box& box, List umbrae) {
    return simd::dispatch([&]() -> bool {
        const glm::vec3 center = box.center();
        return std::ranges::any_of(umbrae, [&](std::uint32_t umbra) {
            return simd::bits(umbrae_[umbra].central.height(center) < 0) == 0 &&
                   hide_jointly(umbra, center, box.size() / 2.0F);
        });
    });
}

bool UmbraSet::carve(Box& box, List umbrae) {
    return simd::dispatch([&]() -> bool {
        if (hide(box, umbrae)) return true;
        // Umbrae that overlap without sharing an edge, such as a wall's and its ceiling's, fuse this way.
        const Box whole = box;
        for (const std::uint32_t index : umbrae) {
            const Umbra& umbra = umbrae_[index];
            const unsigned cutting = umbra.supporting.not_holding(box.center(), box.size() / 2.0F);
            if (cutting == 0) return true;
            if (std::popcount(cutting) <= 2) box = umbra.subtract_from(box, cutting);
        }
        return box != whole && hide(box, umbrae);
    });
}

}  // namespace lamplight::visibility
