#pragma once

#include "geometry/part.hpp"
#include "lights/emission_map.hpp"
#include "lights/triangle_tree.hpp"

namespace lamplight {

/// Emitting triangles that are connected through corners at equal positions.
struct EmissivePiece {
    std::vector<std::uint32_t> triangles;
    std::vector<float> brightness;  ///< Of each one's texture, never zero; empty without a texture.
    TriangleTree tree;              ///< In the mesh's own space; empty for a small piece.

    static constexpr std::size_t small = 16;
};

/// The pieces of one primitive with one material. All its instances share them.
struct EmissivePieces {
    static constexpr std::uint32_t none = ~std::uint32_t{0};

    struct Place {
        std::uint32_t piece = none;  ///< `none` for a triangle with no area, or in a black piece.
        std::uint32_t index = 0;
    };

    EmissivePieces() = default;
    EmissivePieces(const Scene& scene, const Part& part, const BrightnessIntegrals& integrals);

    /// After the part has changed its shape.
    void follow(const Part& part);

    std::optional<EmissionMap> map;  ///< If there is a texture.
    std::vector<EmissivePiece> pieces;
    std::vector<Place> of_triangle;
};

}  // namespace lamplight
