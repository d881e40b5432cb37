#include "integrators/camera_paths.hpp"

#include "simd/dispatch.hpp"

namespace lamplight {

std::span<const Path> CameraPaths::generate(std::span<const ivec2> pixels, int first, int count) {
    paths_.clear();
    simd::dispatch([&] {
        for (const ivec2 pixel : pixels) {
            const std::uint64_t seed = mix(seed_, std::bit_cast<std::uint64_t>(pixel));
            for (int index = first; index < first + count; ++index) {
                const Sequence sequence = Sequence::of(seed, index);
                // Every release has placed them so, which keeps a resumed checkpoint stratified.
                const vec2 offset = filter_.sample(sobol(index, mix(seed, 0)));
                const vec2 lens = camera_.has_lens()
                                      ? vec2{sample_cosine_hemisphere(sequence.fork(Use::lens).point())}
                                      : vec2{0};
                const float time = camera_.has_shutter() ? sequence.fork(Use::time).number() : mid_shutter;
                paths_.push_back({camera_.ray(vec2{pixel} + offset, lens, time), sequence, camera_.cone()});
            }
        }
    });
    return paths_;
}

}  // namespace lamplight
