/// Rays among cut-outs, blended surfaces and panes. Each takes one traversal, however many of them it passes.
#pragma once

#include "materials/shading.hpp"
#include "sampling/sequence.hpp"

namespace lamplight {

/// The surface that each ray is meant to meet. One of partial coverage stops it by chance.
void find_hits(const World& world, std::span<const Ray> rays, std::span<const Sequence> chances,
               Traversal traversal, std::span<Hit> hits);

/// The share of the light that gets from one end of a ray to the other.
class Transmittance {
public:
    explicit Transmittance(const World& world) : world_{world} {}

    /// For each ray, with the passage of the same index. The result is valid until the next call.
    std::span<const Color> along(std::span<const Ray> rays, std::span<const Passage> passages,
                                 Traversal traversal);
    Color along(const Ray& ray, Passage passage) {
        return along({&ray, 1}, {&passage, 1}, Traversal::single)[0];
    }

private:
    /// Of a surface that lets some light through.
    struct Crossing {
        std::size_t ray;
        Hit hit;
        float coverage;
    };

    const World& world_;
    std::vector<Crossing> crossings_;
    std::vector<std::uint8_t> blocked_;
    std::vector<Color> passed_;
};

}  // namespace lamplight
