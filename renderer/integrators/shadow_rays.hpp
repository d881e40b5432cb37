#pragma once

#include "integrators/vertex.hpp"

namespace lamplight {

struct ShadowTally {
    ShadowRayCounts total;
    std::vector<ShadowRayCounts> by_light;  ///< Empty unless auditing.

    ShadowTally& operator+=(const ShadowTally& other);
};

/// Traces one thread's shadow rays, singly or in packets, and counts them.
class ShadowRays {
public:
    /// Stands for the environment, which is not one of the lights.
    static constexpr std::uint32_t no_light = ~std::uint32_t{0};

    /// `light` is added to `sum` if the ray is clear.
    struct Contribution {
        Color light;
        Color* sum;
        std::uint32_t source;
        bool passes_glass;
        Color* group_sum = nullptr;
    };

    explicit ShadowRays(const RenderContext& context);

    void trace(const Ray& ray, const Contribution& contribution) {
        settle(ray, contribution, world_.occluded(ray));
    }
    /// For rays that run close to the ones before. They are traced by `flush` at the latest.
    void enqueue(const Ray& ray, const Contribution& contribution) {
        rays_[queued_] = ray;
        contributions_[queued_] = contribution;
        if (++queued_ == packet_size) flush();
    }
    void flush();

    /// A ray that was proven useless. An audit traces it anyway.
    void cull(const Ray& ray, std::uint32_t light);
    void count_culled(std::uint64_t rays) { tally_.total.culled += rays; }

    const ShadowTally& tally() const { return tally_; }

private:
    void settle(const Ray& ray, const Contribution& contribution, bool blocked);

    const World& world_;
    ShadowTally tally_;
    std::size_t queued_ = 0;
    std::array<Ray, packet_size> rays_;
    std::array<Contribution, packet_size> contributions_;
};

}  // namespace lamplight
