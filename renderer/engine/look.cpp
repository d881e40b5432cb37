#include "engine/look.hpp"

#include "engine/posed_frame.hpp"
#include "engine/small_lamps.hpp"
#include "integrators/camera_paths.hpp"
#include "integrators/in_parallel.hpp"
#include "integrators/path_tracer.hpp"

namespace lamplight {
namespace {

/// A pixel that differs less than this from all its neighbours has no edge in it.
constexpr float least_contrast = 0.1F;
/// A block is done once doubling its samples changes its pixels less than this, as a root mean square.
constexpr float tolerated_change = 0.06F;
/// Noise along a sharp edge is a line, but in a blur it is grain over a whole area.
constexpr float tolerated_change_in_blur = 0.012F;
/// Emission goes round the denoiser, so its noise counts for more.
constexpr float emission_weight = 3;
constexpr int least_rays = 4;
constexpr int most_rays = 256;
constexpr int rays_a_batch = 16;

PixelSight blend(const PixelSight& a, const PixelSight& b, float share) {
    return {glm::mix(a.albedo, b.albedo, share), glm::mix(a.normal, b.normal, share),
            glm::mix(a.emitted, b.emitted, share), glm::mix(a.alpha, b.alpha, share)};
}

/// Squared, and roughly as the eye would judge it in the picture.
float difference(const PixelSight& a, const PixelSight& b, float mid_tone) {
    const float albedo = mean(glm::abs(a.albedo - b.albedo)) / (mean(a.albedo + b.albedo) / 2 + 0.2F);
    const float emitted =
        mean(glm::abs(a.emitted - b.emitted)) / (mean(a.emitted + b.emitted) / 2 + mid_tone);
    return square(albedo) + glm::dot(a.normal - b.normal, a.normal - b.normal) / 4 +
           square(emission_weight * emitted) + square(a.alpha - b.alpha);
}

/// Goes on from the vertices in which other things can be seen.
void follow_images(const RenderContext& context, Wave& wave) {
    wave.paths.clear();
    for (const Vertex& vertex : wave.vertices) {
        const Bsdf& bsdf = vertex.bsdf();
        const Sequence& sequence = vertex.path.sequence;
        if (!bsdf.shows_image() || !bsdf.is_non_specular()) {
            leave_sharply(context, vertex, wave.paths);
        } else if (vertex.path.showing > 0) {
            leave(context, vertex,
                  bsdf.sample(sequence.fork(Use::direction).point(), sequence.fork(Use::lobe).number()), 1,
                  sequence, wave.paths);
        }
    }
    std::erase_if(wave.paths, [](const Path& path) {
        return path.sharpness == Sharpness::scattered && path.showing == 0;
    });
}

/// What the threads share.
struct Subject {
    const PosedFrame& frame;
    const Film& film;
    const FilterSampler& filter;
    const SmallLamps& lamps;
    std::span<const PixelSight> first_sight;
    float mid_tone;
};

class Looker {
public:
    explicit Looker(const Subject& subject)
        : subject_{subject},
          film_{subject.film},
          camera_paths_{subject.frame.camera, subject.filter, subject.frame.seed},
          tracer_{subject.frame.context} {}

    void look_at(const PixelWindow& block, std::span<PixelSight> sight) {
        // A checkpoint of the first release has samples without features.
        int count = static_cast<int>(film_.features[film_.window.index(block.min)].complete_samples());
        pixels_.clear();
        block.for_each([&](ivec2 pixel) {
            if (count == 0 || has_small_lamp(pixel) || (count < most_rays && has_edge(pixel)))
                pixels_.push_back(pixel);
        });

        const bool blurs = subject_.frame.camera.has_lens() || subject_.frame.camera.has_shutter();
        // The faint end of a blur has escaped the few samples of most of its pixels.
        if (blurs && !pixels_.empty()) {
            pixels_.clear();
            block.for_each([&](ivec2 pixel) { pixels_.push_back(pixel); });
        }
        const float tolerated =
            square(blurs ? tolerated_change_in_blur : tolerated_change) * static_cast<float>(block.area());

        for (bool first = true; !pixels_.empty(); first = false) {
            const int more = std::clamp(count, least_rays, most_rays);
            trace(count, more);
            count += more;
            float change = 0;
            for (std::size_t i = 0; i < pixels_.size(); ++i) {
                PixelSight& known = sight[film_.window.index(pixels_[i])];
                // The film's own emission has the small lamps in it.
                if (first && has_small_lamp(pixels_[i])) known.emitted = found_[i].emitted;
                const PixelSight better =
                    blend(known, found_[i], static_cast<float>(more) / static_cast<float>(count));
                change += difference(std::exchange(known, better), better, subject_.mid_tone);
            }
            if (count >= most_rays || change < tolerated) break;
        }
    }

private:
    bool has_small_lamp(ivec2 pixel) const { return subject_.lamps.pixels[film_.window.index(pixel)].a > 0; }

    bool has_edge(ivec2 pixel) const {
        const auto sight_at = [&](ivec2 at) -> const PixelSight& {
            return subject_.first_sight[film_.window.index(at)];
        };
        bool differs = false;
        PixelWindow{pixel, pixel + 1}.grown(1).within(film_.window).for_each([&](ivec2 other) {
            differs = differs || difference(sight_at(pixel), sight_at(other), subject_.mid_tone) >
                                     square(least_contrast);
        });
        return differs;
    }

    /// The mean of those samples, for each of the pixels.
    void trace(int first, int count) {
        const RenderContext& context = subject_.frame.context;
        found_.assign(pixels_.size(), {});
        const float weight = 1 / static_cast<float>(count);
        for (int done = 0; done < count; done += rays_a_batch) {
            const int run = std::min(count - done, rays_a_batch);
            const Wave& wave =
                tracer_.walk(camera_paths_.generate(pixels_, first + done, run),
                             {.bounces = context.settings.bounces, .splatted = subject_.lamps.drawn},
                             [&](Wave& step) { follow_images(context, step); });
            for (std::size_t i = 0; i < wave.sums.size(); ++i) {
                const SampleSums& sums = wave.sums[i];
                PixelSight& pixel = found_[i / run];
                pixel.albedo += weight * sums.albedo;
                pixel.normal += weight * sums.normal;
                pixel.alpha += weight * sums.alpha;
                if (std::isfinite(mean(sums.emitted))) pixel.emitted += weight * sums.emitted;
            }
        }
    }

    const Subject& subject_;
    const Film& film_;
    CameraPaths camera_paths_;
    PathTracer tracer_;
    std::vector<ivec2> pixels_;
    std::vector<PixelSight> found_;
};

}  // namespace

std::vector<PixelSight> look(const PosedFrame& frame, const Film& film, float mid_tone) {
    const FilterSampler filter{film.filter};
    const SmallLamps lamps = draw_small_lamps(frame, film.window, filter, mid_tone);
    std::vector<PixelSight> first_sight(film.window.area());
    for (std::size_t i = 0; i < first_sight.size(); ++i) first_sight[i] = sight_of(film, i);

    std::vector<PixelSight> sight = first_sight;
    const Subject subject{frame, film, filter, lamps, first_sight, mid_tone};
    const std::vector<PixelWindow> blocks = film.window.tiles(look_block);
    PerThread<Looker> lookers{subject};
    in_parallel(blocks.size(), frame.control, "looking",
                [&](std::size_t i) { lookers.local().look_at(blocks[i], sight); });

    for (std::size_t i = 0; i < sight.size(); ++i) {
        sight[i].emitted += Color{lamps.pixels[i]};
        sight[i].alpha =
            film.contents.alpha ? std::clamp(std::max(sight[i].alpha, lamps.pixels[i].a), 0.0F, 1.0F) : 1;
    }
    return sight;
}

}  // namespace lamplight
