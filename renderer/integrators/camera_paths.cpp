#include "integrators/camera_paths.hpp"

namespace lamplight {

std::span<const Path> CameraPaths::generate(std::span<const ivec2> pixels, int first, int count) {
    sequences_.clear();
    for (const ivec2 pixel : pixels) {
        const std::uint64_t seed = mix(seed_, std::bit_cast<std::uint64_t>(pixel));
        for (int index = first; index < first + count; ++index)
            sequences_.push_back(Sequence::of(seed, index));
    }
    const auto offsets =
        offsets_.draw(sequences_, [](Sequence sequence) { return sequence.fork(Use::pixel); });
    const auto lens_points =
        camera_.has_lens()
            ? lens_points_.draw(sequences_, [](Sequence sequence) { return sequence.fork(Use::lens); })
            : offsets;

    paths_.clear();
    for (const ivec2 pixel : pixels) {
        for (int sample = 0; sample < count; ++sample) {
            const std::size_t i = paths_.size();
            const vec2 lens = camera_.has_lens() ? vec2{sample_cosine_hemisphere(lens_points[i])} : vec2{0};
            const float time = camera_.has_shutter() ? sequences_[i].fork(Use::time).number() : mid_shutter;
            paths_.push_back({camera_.ray(vec2{pixel} + filter_.sample(offsets[i]), lens, time),
                              sequences_[i], camera_.cone()});
        }
    }
    return paths_;
}

}  // namespace lamplight
