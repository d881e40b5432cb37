#pragma once

#include "common/hierarchy.hpp"
#include "umbrae/polygons.hpp"

namespace lamplight::visibility {

/// The viewpoint, and the length of its path so far.
struct Eye {
    glm::vec3 position{0};
    double travelled = 0;
};

/// For each node of the hierarchy of objects, how many occluders hide it.
struct HiddenCounts {
    std::vector<int> of_node;
    bool changed = true;  ///< A count has risen from 0, or fallen to it.

    void add(std::uint32_t node, int count) {
        changed = changed || of_node[node] == 0 || of_node[node] + count == 0;
        of_node[node] += count;
    }
};

/// How one occluder stands to the hierarchy of objects (sections 3 and 4). The tree goes down only where
/// the occluder hides part of a node. Each relation holds until the eye has gone as far as the nearest of
/// its relevant planes, and until then it is not looked at (section 5).
class OccluderRelations {
public:
    OccluderRelations(const Polygon& polygon, const Hierarchy& objects, HiddenCounts& counts)
        : polygon_{&polygon}, objects_{&objects}, counts_{&counts}, pairs_(1) {}

    void update(const Eye& eye) { update(0, 0, eye); }
    /// Takes back all that this occluder hides.
    void withdraw() { withdraw(0, 0); }

private:
    enum class Relation : std::uint8_t { apart, overlapping, hidden };

    struct Pair {
        double expiry = -1;  ///< In terms of `Eye::travelled`.
        double subtree_expiry = -1;
        std::uint32_t children = 0;  ///< Two; only while `overlapping`.
        Relation relation = Relation::apart;
    };

    std::pair<Relation, double> relate(const Hierarchy::Node& node, const glm::vec3& eye) const;
    double update(std::uint32_t pair, std::uint32_t node, const Eye& eye);
    void withdraw(std::uint32_t pair, std::uint32_t node);
    std::uint32_t allocate_children();

    const Polygon* polygon_;
    const Hierarchy* objects_;
    HiddenCounts* counts_;
    std::vector<Pair> pairs_;
    std::vector<std::uint32_t> spare_children_;
};

}  // namespace lamplight::visibility
