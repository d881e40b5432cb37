#pragma once

#include "map/height_field.hpp"
#include "map/shadow.hpp"

namespace lamplight::visibility {

/// The height up to which each voxel is hidden from one viewcell (sections 4.4 and 6). It is a tree of its
/// own that grows where shadows fall, so its cost follows what is visible and not the size of the map.
class HiddenHeights {
public:
    struct Node {
        double hidden = -1;  ///< All of the node is hidden up to here. Children learn of it when visited.
        double solid = 0;    ///< All of it is opaque or hidden up to here.
        HeightField::Voxel voxel;
        std::uint32_t children = 0;
        bool divisible = false;  ///< It is coarser than the level of detail.
        bool open = true;        ///< Some of what it holds may be visible.
    };
    struct Cursor {
        std::uint32_t index = 0;
        Square square;
    };

    HiddenHeights(const HeightField& field, const Rect& viewcell, double detail_angle);

    const Node& operator[](const Cursor& at) const { return nodes_[at.index]; }
    /// The four children of a divisible node.
    std::array<Cursor, 4> children(const Cursor& at);

    void mark(const Shadow& shadow) { mark(shadow, {}); }

    /// How far a side of `box` can move while it sweeps only what is opaque or hidden up to `height`.
    int reach(const BasicBox<2, int>& box, int axis, bool up, double height);

    /// Whether all of the shape is hidden, from the ground up to `height` inclusive.
    bool hides(const Rect& rect, double height) const;
    bool hides(const Segment& segment, double height) const;

private:
    Node make_node(const HeightField::Voxel& voxel, const Square& square) const;
    std::uint32_t descend(const Cursor& at);
    void mark(const Shadow& shadow, const Cursor& at);
    void shorten(BasicBox<2, int>& strip, int axis, bool up, double height, const Cursor& at);
    template <typename Meets>
    bool hides(const Meets& meets, double height, const Cursor& at) const;

    const HeightField& field_;
    Rect viewcell_;
    double detail_angle_;
    std::vector<Node> nodes_;
};

}  // namespace lamplight::visibility
