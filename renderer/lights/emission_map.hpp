#pragma once

#include <map>
#include <memory>
#include <optional>

#include "geometry/part.hpp"

namespace lamplight {

/// Means of a texture's brightness and of its square over any rectangle, from a summed-area table.
class BrightnessIntegral {
public:
    BrightnessIntegral(const Image& image, bool srgb);

    /// `area` is in texture coordinates. It is grown by the reach of the texture's filter.
    glm::dvec2 mean(const BasicBox<2, float>& area, const Texture& texture) const;
    vec2 cells() const { return size_; }

private:
    ivec2 size_;
    float reach_;
    std::vector<glm::dvec2> sums_;
};

using BrightnessIntegrals = std::map<const Image*, std::unique_ptr<BrightnessIntegral>>;

BrightnessIntegrals integrate_emission(const Scene& scene, std::span<const Part* const> parts);

/// Where on each triangle of a primitive its emission texture is bright. Triangles are bisected until the
/// texture is about even on each piece, or a budget is spent.
class EmissionMap {
public:
    EmissionMap(const Scene& scene, const Part& part, const BrightnessIntegrals& integrals);

    /// The texture's mean. It is too high for a dark triangle that lies beside bright texels.
    float brightness(std::uint32_t triangle) const { return brightness_[triangle]; }
    bool is_even(std::uint32_t triangle) const { return nodes_[triangle].children == 0; }

    struct Sample {
        vec2 weights;
        float density;  ///< Relative to sampling the triangle evenly.
    };
    /// `near` holds the corners relative to a point that is close to them. Its nearer pieces are then
    /// favoured.
    Sample sample(std::uint32_t triangle, vec2 u, std::optional<Corners> near = {}) const;
    float density(std::uint32_t triangle, vec2 weights, std::optional<Corners> near = {}) const;

private:
    struct Node {
        std::uint32_t children = 0;  ///< The first of two; 0 for a leaf.
        int edge = 0;                ///< The one that is halved, by the corner that it starts from.
        float first_chance = 0.5F;
    };

    /// Walks to a leaf, with `takes_second(node, first_chance)` choosing the way. Returns the density there.
    template <typename Choose>
    float descend(std::uint32_t triangle, std::optional<Corners> near, Choose takes_second) const;
    void subdivide(std::uint32_t triangle, const std::array<vec2, 3>& uv, const Texture& texture,
                   const BrightnessIntegral& integral, std::size_t budget);

    std::vector<Node> nodes_;  ///< The triangles' roots come first.
    std::vector<float> brightness_;
};

}  // namespace lamplight
