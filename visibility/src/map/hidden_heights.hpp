#pragma once

#include "map/height_field.hpp"
#include "map/shadow.hpp"

namespace lamplight::visibility {

/// The height up to which each voxel is hidden from one viewcell (sections 4.4 and 6).
///
/// The paper marks each shaft in the whole tree at once, and so traces edges that a later shaft covers.
/// Here a shadow waits in a node that it covers in part, and goes down only when a query does. The nodes
/// are made as they are reached, so the cost follows what is visible and not the size of the map.
class HiddenHeights {
public:
    struct Node {
        Square square;
        HeightField::Voxel voxel;
        std::uint32_t parent = 0;
        std::uint32_t children = 0;
        std::uint32_t waiting = 0;  ///< The newest link of its list of shadows, or 0.
        std::uint32_t taken = 0;    ///< The newest link of the parent's list that it has seen.
        std::uint32_t current = 0;  ///< How many shadows there were when it last looked.
        double hidden = -1;         ///< All of the node is hidden up to here.
    };

    HiddenHeights(const HeightField& field, const Rect& viewcell, double detail_angle);

    std::size_t size() const { return nodes_.size(); }
    void mark(const Shadow& shadow);

    /// Node 0 is the root. The reference lasts until the next call.
    const Node& node(std::uint32_t index);
    /// The first of four, or 0 at the level of detail.
    std::uint32_t children(std::uint32_t index);

    /// How far a side of `box` can move while it sweeps only what is opaque or hidden up to `height`.
    int reach(const BasicBox<2, int>& box, int axis, bool up, double height);

    /// Whether all of the shape is hidden, from the ground up to `height` inclusive.
    bool hides(const Segment& segment, double height);
    /// The same, looking at no voxel smaller than `finest`.
    bool hides(const Rect& rect, double height, double finest = 0);
    bool hides_node(std::uint32_t index, double height);

private:
    struct Link {
        std::uint32_t shadow;
        unsigned sides;  ///< Those that cut the node; the others cannot cut its children.
        std::uint32_t older;
    };

    std::uint32_t node_around(const Rect& rect, double height) const;
    void catch_up(Node& node, const Node& parent);
    void shorten(std::uint32_t index, BasicBox<2, int>& strip, int axis, bool up, double height);
    template <typename Meets>
    bool hides(std::uint32_t index, const Meets& meets, double height, double finest);

    const HeightField& field_;
    Rect viewcell_;
    double detail_angle_;
    double finest_;
    std::vector<Node> nodes_;
    std::vector<Shadow> shadows_;
    std::vector<Link> links_;
};

}  // namespace lamplight::visibility
