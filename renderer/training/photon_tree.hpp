#pragma once

#include "training/photons.hpp"

namespace lamplight {

/// The lit surfaces as a hierarchy of patches, from the whole scene down to a few photons each.
class PhotonTree {
public:
    struct Node {
        vec3 center;
        glm::mat3 covariance;
        vec3 normal;  ///< The mean.
        float flux;
        float area;
        /// The integral of its squared radiosity, over what that would be if it were evenly lit.
        float unevenness = 1;
        std::uint32_t first;
        std::uint32_t last;
        std::uint32_t children = 0;  ///< The first of two; 0 for a leaf.

        float radius_squared() const { return covariance[0].x + covariance[1].y + covariance[2].z; }
    };

    explicit PhotonTree(std::vector<Photon> photons);

    /// The root is first. Empty without photons.
    std::span<const Node> nodes() const { return nodes_; }
    /// One of the node's, by flux.
    const Photon& sample(const Node& node, float u) const;

private:
    void build(std::uint32_t index, std::uint32_t first, std::uint32_t last);

    std::vector<Photon> photons_;
    std::vector<double> flux_before_;
    std::vector<Node> nodes_;
};

}  // namespace lamplight
