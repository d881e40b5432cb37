#include "lamplight/visibility/viewpoint.hpp"

#include <cmath>
#include <map>
#include <queue>
#include <stdexcept>

#include "moving/occluder_relations.hpp"
#include "umbrae/umbra.hpp"

namespace lamplight::visibility {
namespace {

/// Occluders are chosen anew once the eye has moved by this share of their typical distance.
constexpr double reselection_share = 1.0 / 8;

bool holds(const Umbra& umbra, const Box& box) {
    return umbra.supporting.not_holding(box.center(), box.size() / 2.0F) == 0;
}

/// The convex polygons that may serve as occluders.
class OccluderPool {
public:
    explicit OccluderPool(std::span<const Face> faces)
        : polygons_{Polygons{faces, Topology{faces}}.polygons} {
        std::vector<DoubleBox> boxes;
        for (const Polygon& polygon : polygons_) boxes.push_back({polygon.bounds.min, polygon.bounds.max});
        tree_ = Hierarchy{boxes};
        largest_.resize(tree_.size());
        for (auto index = static_cast<std::uint32_t>(tree_.size()); index-- > 0;) {
            const Hierarchy::Node& node = tree_[index];
            largest_[index] = node.is_leaf() ? polygons_[node.item].area
                                             : std::max(largest_[node.children], largest_[node.children + 1]);
        }
    }

    const Polygon& operator[](std::uint32_t index) const { return polygons_.at(index); }

    /// The polygons of largest solid angle, less those that one of the others hides.
    std::vector<std::uint32_t> choose(const glm::vec3& eye, std::size_t count) const {
        std::vector<std::uint32_t> chosen;
        std::vector<Umbra> umbrae;
        std::priority_queue<std::pair<double, std::uint32_t>> queue;
        if (!tree_.empty()) queue.emplace(0, 0);
        while (!queue.empty() && chosen.size() < count) {
            const Hierarchy::Node& node = tree_[queue.top().second];
            queue.pop();
            const Box bounds{node.bounds.min, node.bounds.max};
            if (std::ranges::any_of(umbrae, [&](const Umbra& umbra) { return holds(umbra, bounds); }))
                continue;
            if (!node.is_leaf()) {
                for (const std::uint32_t child : {node.children, node.children + 1}) {
                    queue.emplace(solid_angle(child, eye), child);
                }
            } else if (const auto umbra = Umbra::cast(polygons_[node.item], {eye, eye})) {
                chosen.push_back(node.item);
                umbrae.push_back(*umbra);
            }
        }
        return chosen;
    }

private:
    /// An estimate for a leaf, and a bound on the estimates below any other node.
    double solid_angle(std::uint32_t index, const glm::dvec3& eye) const {
        const Hierarchy::Node& node = tree_[index];
        const double distance = node.bounds.distance_to({eye, eye});
        const double facing = largest_[index] / (distance * distance + largest_[index]);
        if (!node.is_leaf() || distance == 0) return facing;
        const Polygon& polygon = polygons_[node.item];
        const double height = std::abs(glm::dot(polygon.normal, eye - glm::dvec3{polygon.corners[0]}));
        return facing * std::min(1.0, height / distance);
    }

    std::vector<Polygon> polygons_;
    Hierarchy tree_;
    std::vector<double> largest_;  ///< By node: the area of its largest polygon.
};

void require_finite(const glm::vec3& eye) {
    if (!std::isfinite(eye.x) || !std::isfinite(eye.y) || !std::isfinite(eye.z)) {
        throw std::invalid_argument{"a viewpoint must be finite"};
    }
}

}  // namespace

struct MovingViewpoint::State {
    OccluderPool pool;
    ViewpointOptions options;
    Hierarchy objects;
    HiddenCounts counts;
    std::map<std::uint32_t, OccluderRelations> occluders;
    Eye eye;
    glm::vec3 chosen_at{0};
    double chosen_for = -1;  ///< The distance from there within which the occluders stay.
    std::vector<std::uint32_t> visible;

    /// Those that were in use already keep their relations.
    void use_occluders(std::span<const std::uint32_t> chosen) {
        std::map<std::uint32_t, OccluderRelations> next;
        std::vector<double> distances;
        for (const std::uint32_t index : chosen) {
            distances.push_back(pool[index].bounds.distance_to({eye.position, eye.position}));
        }
        for (const std::uint32_t index : chosen) {
            next.insert(occluders.extract(index));
            next.try_emplace(index, pool[index], objects, counts);
        }
        for (auto& [index, relations] : occluders) relations.withdraw();
        occluders = std::move(next);

        std::ranges::sort(distances);
        chosen_at = eye.position;
        chosen_for = distances.empty() ? 0 : distances[distances.size() / 2] * reselection_share;
    }

    void update() {
        if (objects.empty()) return;
        for (auto& [index, relations] : occluders) relations.update(eye);
        if (!counts.changed) return;
        counts.changed = false;
        visible.clear();
        collect(0);
        std::ranges::sort(visible);
    }

    void collect(std::uint32_t index) {
        if (counts.of_node[index] > 0) return;
        if (objects[index].is_leaf()) {
            visible.push_back(objects[index].item);
        } else {
            collect(objects[index].children);
            collect(objects[index].children + 1);
        }
    }
};

MovingViewpoint::MovingViewpoint(std::span<const Face> faces, std::span<const Box> objects,
                                 const ViewpointOptions& options)
    : state_{std::make_unique<State>(State{OccluderPool{faces}, options})} {
    std::vector<DoubleBox> boxes;
    for (const Box& object : objects) {
        const Box box = object.empty() ? object : rounded_outward(object);
        boxes.push_back({box.min, box.max});
    }
    state_->objects = Hierarchy{boxes};
    state_->counts.of_node.resize(state_->objects.size());
    state_->update();
}

MovingViewpoint::MovingViewpoint(MovingViewpoint&& other) noexcept = default;
MovingViewpoint& MovingViewpoint::operator=(MovingViewpoint&& other) noexcept = default;
MovingViewpoint::~MovingViewpoint() = default;

void MovingViewpoint::move_to(const glm::vec3& eye) {
    require_finite(eye);
    State& state = *state_;
    state.eye = {eye, state.eye.travelled + glm::distance(glm::dvec3{eye}, glm::dvec3{state.eye.position})};
    if (glm::distance(eye, state.chosen_at) > state.chosen_for) {
        state.use_occluders(state.pool.choose(eye, state.options.occluders));
    }
    state.update();
}

void MovingViewpoint::restart(const glm::vec3& eye, std::span<const std::uint32_t> occluders) {
    require_finite(eye);
    state_->use_occluders({});
    state_->eye = {eye};
    state_->use_occluders(occluders);
    state_->update();
}

const std::vector<std::uint32_t>& MovingViewpoint::visible() const {
    return state_->visible;
}

bool MovingViewpoint::hides(const Box& box) const {
    const Box eye = rounded_outward(Box{state_->eye.position, state_->eye.position});
    return std::ranges::any_of(state_->occluders, [&](const auto& occluder) {
        const std::optional<Umbra> umbra = Umbra::cast(state_->pool[occluder.first], eye);
        return umbra && holds(*umbra, rounded_outward(box));
    });
}

std::vector<std::uint32_t> MovingViewpoint::occluders() const {
    std::vector<std::uint32_t> indices;
    for (const auto& [index, relations] : state_->occluders) indices.push_back(index);
    return indices;
}

}  // namespace lamplight::visibility
