#include "training/bright_patches.hpp"

#include <utility>

#include "lights/light_sample.hpp"
#include "materials/see_through.hpp"

namespace lamplight {
namespace {

/// A patch that is not this much brighter than the rest is found well enough by the BSDF's stratified
/// samples.
constexpr float least_contrast = 4;

constexpr int first_cut = 48;
constexpr int rounds = 5;
constexpr int splits_a_round = 16;
constexpr float tests_a_patch = 4;

class Cut {
public:
    Cut(const World& world, const PhotonTree& tree, std::span<const SurfacePoint> points, std::uint64_t key)
        : transmittance_{world}, tree_{tree}, points_{points}, key_{key} {
        const auto count = static_cast<float>(points.size());
        for (const SurfacePoint& point : points) {
            center_ += point.origin / count;
            normal_ += point.normal / count;
        }
        for (const SurfacePoint& point : points)
            radius_squared_ += glm::dot(point.origin - center_, point.origin - center_) / count;
        add(0, 0.25F);
    }

    /// Splits the patches that would be noisiest as they are.
    void refine(int splits) {
        for (; splits > 0; --splits) {
            const auto worst = std::ranges::max_element(patches_, {}, &Candidate::urgency);
            if (!(worst->urgency > 0)) return;
            const Candidate parent = std::exchange(*worst, patches_.back());
            patches_.pop_back();
            for (const std::uint32_t child : {0, 1}) add(parent.node->children + child, parent.seen());
        }
    }

    /// New patches get a few shadow rays, and the strongest get more.
    void test() {
        const float total = irradiance();
        for (Candidate& patch : patches_) {
            const float share = patch.irradiance() / total;
            const float wanted = std::min(tests_a_patch * (1 + 24 * share), 2000 * share);
            while (patch.tests < wanted) {
                patch.cosines += visible_cosine(*patch.node);
                ++patch.tests;
            }
            rank(patch);
        }
    }

    RegionPatches choose() {
        const float total = irradiance();
        // What it adds to the second moment of the BSDF's samples, beyond what an even light would.
        const auto gain = [&](const Candidate& patch) {
            const PhotonTree::Node& node = *patch.node;
            const float radiosity = node.flux / node.area * std::sqrt(node.unevenness);
            return patch.cosines > 0 ? patch.irradiance() * (radiosity / total - least_contrast) : 0;
        };
        std::ranges::stable_sort(patches_, std::greater{}, gain);
        RegionPatches result;
        for (std::size_t i = 0; i < patches_.size(); ++i) {
            const Candidate& patch = patches_[i];
            if (i >= 8 * LobeMixture::most_groups || !(gain(patch) > 1e-3F * total)) {
                result.unguided += patch.irradiance();
                continue;
            }
            // An uneven patch needs more rays for the same noise.
            const float boost = std::cbrt(std::min(patch.node->unevenness, 100.0F));
            result.guided += patch.irradiance();
            if (i % 8 == 0) result.groups.emplace_back();
            result.groups.back().set(static_cast<int>(i % 8), {patch.node->center, patch.node->covariance,
                                                               patch.node->flux * patch.seen() / pi * boost});
        }
        return result;
    }

private:
    struct Candidate {
        const PhotonTree::Node* node;
        float unoccluded;  ///< The irradiance if it faced the region, in full view.
        float prior;
        float cosines = 0;  ///< At the patch, summed over the tests that got through.
        float tests = 0;
        float urgency = 0;

        float seen() const { return (cosines + prior) / (tests + 1); }
        float irradiance() const { return unoccluded * seen(); }
    };

    float irradiance() const {
        float sum = 0;
        for (const Candidate& patch : patches_) sum += patch.irradiance();
        return sum;
    }

    void rank(Candidate& patch) const {
        const PhotonTree::Node& node = *patch.node;
        // The tests of a patch that surrounds the region say little about its near parts.
        const bool surrounds =
            glm::dot(node.center - center_, node.center - center_) < 2 * node.radius_squared();
        const float light = surrounds ? patch.unoccluded * std::max(patch.seen(), 0.1F) : patch.irradiance();
        patch.urgency = node.children == 0 ? 0 : light * std::sqrt(std::min(node.unevenness, 1e3F));
    }

    void add(std::uint32_t index, float prior) {
        const PhotonTree::Node& node = tree_.nodes()[index];
        const vec3 step = node.center - center_;
        const float size = node.radius_squared() + radius_squared_;
        const float squared = glm::dot(step, step) + size;
        const float extent = safe_sqrt(glm::dot(normal_, node.covariance * normal_) +
                                       (1 - glm::dot(normal_, normal_)) * squared);
        const float height = glm::dot(step, normal_);
        const float cosine =
            std::max({height + extent / 2, (height + 3 * extent) / 6, 0.0F}) / std::sqrt(squared);
        rank(patches_.emplace_back(Candidate{&node, node.flux / pi * cosine / squared, prior}));
    }

    float visible_cosine(const PhotonTree::Node& node) {
        key_ = mix(key_, 0);
        const SurfacePoint& point = points_[static_cast<std::uint32_t>(key_) % points_.size()];
        const Photon& photon = tree_.sample(node, uniform(key_));
        const vec3 step = point.origin - photon.origin;
        const float cosine = glm::dot(step, photon.normal) / glm::length(step);
        const Ray ray = shadow_ray(point.origin, photon.origin);
        if (!(cosine > 1e-3F && glm::dot(step, point.normal) < 0)) return 0;
        return cosine * mean(transmittance_.along(ray, Passage::clear));
    }

    Transmittance transmittance_;
    const PhotonTree& tree_;
    std::span<const SurfacePoint> points_;
    std::uint64_t key_;
    vec3 center_{0};
    vec3 normal_{0};
    float radius_squared_ = 0;
    std::vector<Candidate> patches_;
};

}  // namespace

RegionPatches find_bright_patches(const World& world, const PhotonTree& tree,
                                  std::span<const SurfacePoint> points, std::uint64_t key) {
    if (tree.nodes().empty() || points.empty()) return {};
    Cut cut{world, tree, points, key};
    for (int round = 0; round <= rounds; ++round) {
        cut.refine(round == 0 ? first_cut : splits_a_round);
        cut.test();
    }
    return cut.choose();
}

}  // namespace lamplight
