#include "training/photon_tree.hpp"

namespace lamplight {
namespace {

/// Fewer would not show a patch's shape.
constexpr std::size_t least_photons = 6;
/// A flat patch is given this part of its radius as thickness.
constexpr double least_thickness = 0.03;

PhotonTree::Node summarize(std::span<const Photon> photons) {
    double flux = 0;
    dvec3 center{0};
    dvec3 normal{0};
    glm::dmat3 c{0};
    for (const Photon& photon : photons) {
        const dvec3 step = photon.origin - photons[0].origin;
        const dvec3 weighted = double{photon.flux} * step;
        flux += photon.flux;
        center += weighted;
        normal += photon.flux * photon.normal;
        c += glm::outerProduct(weighted, step);
    }
    center /= flux;
    c = c / flux - glm::outerProduct(center, center);
    center += photons[0].origin;
    const double rounding = 0x1p-20 * glm::length(center) + 1e-12;
    c += glm::dmat3{least_thickness * least_thickness * std::abs(c[0].x + c[1].y + c[2].z) +
                    rounding * rounding};
    // About the product of the two greatest variances.
    const double minors = c[0].x * c[1].y + c[1].y * c[2].z + c[2].z * c[0].x - c[0].y * c[0].y -
                          c[1].z * c[1].z - c[0].z * c[0].z;
    return {center, c, normal / flux, static_cast<float>(flux),
            static_cast<float>(4 * pi * std::sqrt(minors))};
}

/// Parts the two sides of a wall if it has them, or else the two ends of its longest axis.
std::size_t split(std::span<Photon> photons, const PhotonTree::Node& node) {
    const auto widest = [](const vec3& v) { return v.x == max_component(v) ? 0 : (v.y >= v.z ? 1 : 2); };
    const glm::mat3& c = node.covariance;
    const vec3 variances{c[0].x, c[1].y, c[2].z};
    vec3 turn{0};
    for (const Photon& photon : photons)
        turn += photon.flux / node.flux * (photon.normal - node.normal) * (photon.normal - node.normal);

    const bool by_normal = max_component(turn) > max_component(variances) / node.radius_squared();
    const int axis = widest(by_normal ? turn : variances);
    const auto key = by_normal ? &Photon::normal : &Photon::origin;
    const float middle = (by_normal ? node.normal : node.center)[axis];
    const std::size_t below = std::partition(photons.begin(), photons.end(),
                                             [&](const Photon& p) { return (p.*key)[axis] < middle; }) -
                              photons.begin();
    const std::size_t count = std::clamp(below, least_photons, photons.size() - least_photons);
    if (count != below)
        std::ranges::nth_element(photons, photons.begin() + static_cast<std::ptrdiff_t>(count), {},
                                 [&](const Photon& p) { return (p.*key)[axis]; });
    return count;
}

}  // namespace

PhotonTree::PhotonTree(std::vector<Photon> photons) : photons_{std::move(photons)}, flux_before_{0} {
    if (photons_.size() < least_photons) return;
    nodes_.resize(1);
    build(0, 0, photons_.size());
    for (const Photon& photon : photons_) flux_before_.push_back(flux_before_.back() + photon.flux);
}

void PhotonTree::build(std::uint32_t index, std::uint32_t first, std::uint32_t last) {
    const std::span photons = std::span{photons_}.subspan(first, last - first);
    Node node = summarize(photons);
    node.first = first;
    node.last = last;
    if (photons.size() >= 3 * least_photons) {
        const auto middle = static_cast<std::uint32_t>(first + split(photons, node));
        node.children = nodes_.size();
        nodes_.resize(nodes_.size() + 2);
        build(node.children, first, middle);
        build(node.children + 1, middle, last);
        node.unevenness = 0;
        for (const Node& child : std::span{nodes_}.subspan(node.children, 2))
            node.unevenness += child.unevenness * square(child.flux / node.flux) * (node.area / child.area);
    }
    nodes_[index] = node;
}

const Photon& PhotonTree::sample(const Node& node, float u) const {
    const auto sums = flux_before_.begin();
    const double target = std::lerp(sums[node.first], sums[node.last], double{u});
    return photons_[std::upper_bound(sums + node.first + 1, sums + node.last, target) - sums - 1];
}

}  // namespace lamplight
