#include "scene/track.hpp"

#include <glm/gtc/quaternion.hpp>

namespace lamplight {
namespace {

dvec4 slerp(const dvec4& a, const dvec4& b, double t) {
    const glm::dquat q = glm::slerp(glm::dquat{a.w, a.x, a.y, a.z}, glm::dquat{b.w, b.x, b.y, b.z}, t);
    return {q.x, q.y, q.z, q.w};
}

/// Written as a step from `a`, so that a value held between two keys stays the same to the bit.
dvec4 hermite(const Key& a, const Key& b, double t) {
    const dvec4 bend = (b.frame - a.frame) * t * (1 - t) * ((1 - t) * a.slope_out - t * b.slope_in);
    return a.value + t * t * (3 - 2 * t) * (b.value - a.value) + bend;
}

}  // namespace

dvec4 Track::at(double frame) const {
    const auto next =
        std::partition_point(keys.begin(), keys.end(), [&](const Key& key) { return key.frame <= frame; });
    if (next == keys.begin()) return next->value;
    const Key& last = *std::prev(next);
    if (next == keys.end() || interpolation == Interpolation::step) return last.value;

    const double t = (frame - last.frame) / (next->frame - last.frame);
    if (interpolation == Interpolation::cubic) return hermite(last, *next, t);
    return quaternion ? slerp(last.value, next->value, t) : last.value + t * (next->value - last.value);
}

bool Track::constant() const {
    return std::all_of(keys.begin(), keys.end(), [&](const Key& key) {
        return key.value == keys[0].value && key.slope_in == dvec4{0} && key.slope_out == dvec4{0};
    });
}

void smooth(Track& track) {
    track.interpolation = Interpolation::cubic;
    for (std::size_t i = 1; i + 1 < track.keys.size(); ++i) {
        Key& key = track.keys[i];
        const double before = key.frame - track.keys[i - 1].frame;
        const double after = track.keys[i + 1].frame - key.frame;
        const dvec4 in = (key.value - track.keys[i - 1].value) / before;
        const dvec4 out = (track.keys[i + 1].value - key.value) / after;
        const double weight = (before + 2 * after) / (3 * (before + after));
        for (int c = 0; c < 4; ++c) {
            key.slope_in[c] = in[c] * out[c] > 0 ? 1 / (weight / in[c] + (1 - weight) / out[c]) : 0;
        }
        key.slope_out = key.slope_in;
    }
}

}  // namespace lamplight
