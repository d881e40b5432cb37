#include "integrators/guide.hpp"

namespace lamplight {
namespace {

/// The BSDF keeps the rest, so no weight is more than a few times what it would be unguided.
constexpr float greatest_share = 0.8F;
/// Below this, guiding costs more than it gains.
constexpr float least_share = 0.05F;
/// Only a primary vertex is worth all its cell's patches.
constexpr std::size_t later_patch_groups = 2;

}  // namespace

void Guide::aim(const LightField* field, const Vertex& vertex) {
    share_ = 0;
    if (vertex.cell == nullptr || !field->guides || vertex.path.bounces_left <= 0 ||
        vertex.bsdf().broad_share() < least_share)
        return;
    std::span<const PatchGroup> patches = field->patches_of(*vertex.cell);
    if (!vertex.is_primary()) patches = patches.first(std::min(patches.size(), later_patch_groups));
    if (patches.empty()) return;
    const float guided = lobes_.aim(patches, vertex.origin, vertex.surface.normal);
    if (guided > 0)
        share_ = greatest_share * guided /
                 std::max(guided + vertex.cell->unguided, vertex.is_primary() ? 0 : vertex.cell->indirect);
    if (!(share_ > least_share)) share_ = 0;
}

BsdfSample Guide::sample(const Bsdf& bsdf, vec2 u, float lobe) const {
    const float share = share_ * bsdf.broad_share();
    if (share == 0) return bsdf.sample(u, lobe);

    BsdfSample sample;
    float scale = 1;
    if (decide(lobe, share)) {
        const vec3 direction = lobes_.sample(u, lobe);
        const BsdfValue value = bsdf.evaluate(direction);
        sample = {direction, value.total, value.pdf};
    } else {
        sample = bsdf.sample(u, lobe);
        if (sample.kind == BsdfSample::Kind::spread) scale = sample.pdf;
    }
    if (is_black(sample.weight)) return {};
    scale /= sample.kind == BsdfSample::Kind::spread
                 ? std::lerp(sample.pdf, lobes_.pdf(sample.direction), share)
                 : 1 - share;
    LAMPLIGHT_ASSERT(scale >= 0 && std::isfinite(scale));
    sample.weight *= scale;
    return sample;
}

}  // namespace lamplight
