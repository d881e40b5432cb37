#include "engine/small_lamps.hpp"

#include "engine/posed_frame.hpp"
#include "integrators/in_parallel.hpp"
#include "integrators/path.hpp"
#include "materials/see_through.hpp"

namespace lamplight {
namespace {

/// In pixels. Camera rays do well enough for a larger lamp.
constexpr float greatest_lamp_area = 16;
constexpr std::uint32_t pilot_splats = 8;
constexpr float splats_a_pixel = 24;
constexpr float least_splats = 32;
constexpr float most_splats = 4096;
/// Bounds the memory.
constexpr std::uint32_t lamps_a_round = 256;

struct Splat {
    vec2 pixel;
    Color light;  ///< Radiance times area.
    float area;   ///< In pixels.
    Ray ray;      ///< From the lens.
};

class LampView {
public:
    LampView(const PosedFrame& frame, std::uint32_t light)
        : frame_{frame}, light_{light}, box_{frame.context.lights.summaries()[light].bounds.box} {}

    /// The whole lamp as one point of it tells, from one point of the lens at one time.
    std::optional<Splat> splat(std::uint32_t index) const {
        const CameraRays& camera = frame_.camera;
        // The same in every frame, so that a lamp that stands still keeps its light exactly.
        const Sequence sequence = Sequence::of(mix(frame_.context.settings.seed, light_), index);
        const vec2 lens =
            camera.has_lens() ? vec2{sample_cosine_hemisphere(sequence.fork(Use::lens).point())} : vec2{0};
        const float time = camera.has_shutter() ? sequence.fork(Use::time).number() : mid_shutter;
        const auto center = camera.sight(box_.center(), lens, time);
        if (!center) return std::nullopt;
        // Parallel rays come from afar.
        const vec3 from = camera.cone().spread > 0
                              ? center->ray.origin
                              : box_.center() - 256 * glm::length(box_.size()) * center->ray.direction;

        const LightSample sample =
            frame_.context.lights.sample(light_, from, sequence.fork(Use::light).point(), time);
        const auto seen = sample && sample.pdf > 0 ? camera.sight(sample.end, lens, time) : std::nullopt;
        if (!seen) return std::nullopt;
        const float pixels_a_steradian = glm::dot(sample.end - from, sample.end - from) / seen->pixel_area;
        Ray ray = shadow_ray(seen->ray.origin, sample.end, time);
        ray.near = seen->ray.near / glm::length(ray.direction);
        return Splat{seen->pixel, sample.weight * pixels_a_steradian, pixels_a_steradian / sample.pdf, ray};
    }

    /// How many splats it takes; 0 if it is no small lamp.
    std::uint32_t plan(float mid_tone) const {
        if (!frame_.context.lights.is_visible(light_) || box_.size() == vec3{0}) return 0;
        float area = 0;
        float light = 0;
        BasicBox<2, float> spread;
        for (std::uint32_t i = 0; i < pilot_splats; ++i) {
            const std::optional<Splat> pilot = splat(i);
            if (!pilot) continue;
            area += pilot->area / pilot_splats;
            light += mean(pilot->light) / pilot_splats;
            spread.extend(pilot->pixel);
        }
        // A lamp that reaches behind the camera has no centre to be seen from.
        const bool ahead = frame_.camera.depth(box_.center()) > glm::length(box_.size());
        if (!ahead || !(area > 0 && area < greatest_lamp_area)) return 0;
        const float pixels = std::min((spread.size().x + 1) * (spread.size().y + 1), 8 * light / mid_tone);
        const auto splats =
            static_cast<std::uint32_t>(std::clamp(splats_a_pixel * pixels, least_splats, most_splats));
        return std::bit_ceil(splats);
    }

private:
    const PosedFrame& frame_;
    std::uint32_t light_;
    Box box_;
};

void add_splat(const Splat& splat, const FilterSampler& filter, const PixelWindow& window,
               std::vector<vec4>& pixels) {
    const PixelWindow near = PixelWindow{glm::floor(splat.pixel), glm::floor(splat.pixel) + 1.0F}.grown(1);
    std::array<vec2, 3> weights{};
    for (int i = 0; i < 3; ++i) {
        const vec2 offset = splat.pixel - (vec2{near.min + i} + 0.5F);
        weights[i] = {filter.density(offset.x), filter.density(offset.y)};
    }
    // A filter's weights add up to a few percent more or less, by where a lamp lies within its pixel.
    const vec2 total = weights[0] + weights[1] + weights[2];
    if (!(total.x * total.y > 0)) return;
    near.within(window).for_each([&](ivec2 pixel) {
        const float weight =
            weights[pixel.x - near.min.x].x * weights[pixel.y - near.min.y].y / (total.x * total.y);
        pixels[window.index(pixel)] += weight * vec4{splat.light, splat.area};
    });
}

}  // namespace

SmallLamps draw_small_lamps(const PosedFrame& frame, const PixelWindow& window, const FilterSampler& filter,
                            float mid_tone) {
    const std::uint32_t count = frame.context.lights.local_count();
    SmallLamps lamps{std::vector<std::uint8_t>(count), std::vector<vec4>(window.area(), vec4{0})};
    const BasicBox<2, float> reach = BasicBox<2, float>{window.min, window.max}.grown(FilterSampler::radius);

    for (std::uint32_t first = 0; first < count; first += lamps_a_round) {
        std::vector<std::vector<Splat>> splats(std::min(count - first, lamps_a_round));
        in_parallel(splats.size(), frame.control, "lamps", [&](std::size_t i) {
            const LampView view{frame, first + static_cast<std::uint32_t>(i)};
            const std::uint32_t wanted = view.plan(mid_tone);
            lamps.drawn[first + i] = wanted > 0 ? 1 : 0;
            Transmittance transmittance{frame.context.world};
            for (std::uint32_t index = 0; index < wanted; ++index) {
                std::optional<Splat> splat = view.splat(index);
                if (!splat || !reach.contains(splat->pixel)) continue;
                const Color passed =
                    transmittance.along(splat->ray, Passage::exact) / static_cast<float>(wanted);
                splat->light *= passed;
                splat->area *= mean(passed);
                if (!is_black(splat->light) && std::isfinite(mean(splat->light))) splats[i].push_back(*splat);
            }
        });
        for (const Splat& splat : concatenated(splats)) add_splat(splat, filter, window, lamps.pixels);
    }
    return lamps;
}

}  // namespace lamplight
