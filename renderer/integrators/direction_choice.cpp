#include "integrators/direction_choice.hpp"

namespace lamplight {
namespace {

/// The BSDF keeps the rest, so no weight is more than a few times what it would be unguided.
constexpr float greatest_share = 0.8F;
/// Below this, guiding costs more than it gains.
constexpr float least_share = 0.05F;
/// Only a path's first vertex is worth all its cell's patches.
constexpr std::size_t later_groups = 2;

}  // namespace

void DirectionChoice::prepare(const RenderContext& context, const Vertex& vertex) {
    share_ = 0;
    if (vertex.cell == nullptr || vertex.bsdf.broad_share() < least_share) return;
    std::span<const PatchGroup> patches = context.field->patches_of(*vertex.cell);
    if (vertex.step > 0) patches = patches.first(std::min(patches.size(), later_groups));
    if (patches.empty()) return;
    const float guided = lobes_.aim(patches, vertex.origin, vertex.surface.normal);
    if (guided > 0)
        share_ = greatest_share * guided /
                 std::max(guided + vertex.cell->unguided, vertex.step > 0 ? vertex.cell->indirect : 0);
    if (!(share_ > least_share)) share_ = 0;
}

BsdfSample DirectionChoice::sample(const Bsdf& bsdf, vec2 u, float lobe) const {
    const float share = share_ * bsdf.broad_share();
    if (share == 0) return bsdf.sample(u, lobe);

    BsdfSample sample;
    float scale = 1;
    if (decide(lobe, share)) {
        const vec3 direction = lobes_.sample(u, lobe);
        const BsdfValue value = bsdf.evaluate(direction);
        sample = {direction, value.total, value.diffuse, value.pdf};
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
    sample.diffuse_weight *= scale;
    return sample;
}

}  // namespace lamplight
