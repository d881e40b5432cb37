#include "common/hierarchy.hpp"

#include <utility>

namespace lamplight::visibility {

Hierarchy::Hierarchy(std::span<const DoubleBox> items) {
    std::vector<std::uint32_t> order;
    for (std::uint32_t item = 0; item < items.size(); ++item) {
        if (!items[item].empty()) order.push_back(item);
    }
    if (order.empty()) return;
    nodes_.reserve(2 * order.size());
    nodes_.emplace_back();
    build(0, order, items);
}

void Hierarchy::build(std::uint32_t index, std::span<std::uint32_t> order, std::span<const DoubleBox> items) {
    if (order.size() == 1) {
        nodes_[index] = {.bounds = items[order[0]], .item = order[0]};
        return;
    }
    DoubleBox centers;
    for (const std::uint32_t item : order) centers.extend(items[item].center());
    int axis = 0;
    for (const int other : {1, 2}) axis = centers.size()[other] > centers.size()[axis] ? other : axis;

    const std::size_t half = order.size() / 2;
    std::ranges::nth_element(order, order.begin() + static_cast<std::ptrdiff_t>(half), {}, [&](auto item) {
        return std::pair{items[item].min[axis] + items[item].max[axis], item};
    });
    const auto children = static_cast<std::uint32_t>(nodes_.size());
    nodes_.resize(children + 2);
    build(children, order.first(half), items);
    build(children + 1, order.subspan(half), items);
    nodes_[index] = {.bounds = nodes_[children].bounds, .children = children};
    nodes_[index].bounds.extend(nodes_[children + 1].bounds);
}

}  // namespace lamplight::visibility
