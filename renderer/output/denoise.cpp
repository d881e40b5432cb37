#include "output/denoise.hpp"

#include <glm/gtc/vec1.hpp>
#include <tbb/parallel_for.h>

namespace lamplight {
namespace {

/// The network halves the image four times, so tiles must agree on that grid.
constexpr int network_grid = 16;
/// How far one pass of it looks.
constexpr int network_reach = 112;
/// What it was trained to find at middle grey.
constexpr float network_mid_tone = 0.18F;

/// A speck is this many times brighter than all but one of the pixels within `speck_radius`.
constexpr int speck_radius = 3;
constexpr float speck_ratio = 4;
/// In mid-tones. The network removes fainter ones without a trace, and keeps more of their light.
constexpr float faintest_speck = 64;

/// Below about this albedo, a surface's light says little about how much of it a pixel has.
constexpr float albedo_floor = 0.05F;

bool has_all_features(const Film& film, std::size_t pixel) {
    return film.features[pixel].complete_samples() == static_cast<float>(film.counts[pixel]);
}

/// Lamps in view go round the network, which would take a small one for noise and blur a large one.
Color emitted(const Film& film, std::size_t pixel) {
    return has_all_features(film, pixel) ? film.features[pixel].emitted / film.divisor(pixel) : Color{0};
}

/// The network spreads a lone, very bright pixel into a blotch, so its indirect light is cut back. Direct
/// light may rightly be so, in a glint.
Color reflected(const Film& film, ivec2 pixel, float mid_tone) {
    const auto indirect = [&](std::size_t i) {
        return mean(film.color(i)) - film.features[i].direct / film.divisor(i);
    };
    const std::size_t index = film.window.index(pixel);
    const Color color = glm::max(film.color(index) - emitted(film, index), 0.0F);
    const float own = indirect(index);
    if (!(own > faintest_speck * mid_tone && has_all_features(film, index)) || is_black(color)) return color;
    float first = 0;
    float second = 0;
    PixelWindow{pixel, pixel + 1}.grown(speck_radius).within(film.window).for_each([&](ivec2 other) {
        const float value = other == pixel ? 0 : indirect(film.window.index(other));
        second = std::max(second, std::min(first, value));
        first = std::max(first, value);
    });
    const float limit = std::max(speck_ratio * second, faintest_speck * mid_tone);
    return own > limit ? color * std::max(1 - (own - limit) / mean(color), 0.0F) : color;
}

/// Without the alpha that the film's own samples found. Those few have also met the pixel's surfaces in the
/// wrong proportions, which the ratio of the albedos mends for the most part.
Color straight_color(const Film& film, ivec2 pixel, const PixelSight& sight, float mid_tone) {
    const std::size_t index = film.window.index(pixel);
    if (!(film.opacity(index) > 0 && sight.alpha > 0)) return Color{0};
    const Color color = reflected(film, pixel, mid_tone) / film.opacity(index);
    // A checkpoint of the first release does not tell emission apart.
    if (!has_all_features(film, index)) return glm::max(color - sight.emitted, 0.0F);
    return color * (sight.albedo / sight.alpha + albedo_floor) /
           (film.mean_features(index).albedo / film.opacity(index) + albedo_floor);
}

/// The pixel itself, or if it is empty, a neighbour that is not. The network would ring at the step to black.
ivec2 covered_pixel(const Film& film, std::span<const PixelSight> sights, ivec2 pixel) {
    const auto cover = [&](ivec2 at) {
        return std::min(film.opacity(film.window.index(at)), sights[film.window.index(at)].alpha);
    };
    if (cover(pixel) > 0) return pixel;
    ivec2 best = pixel;
    PixelWindow{pixel, pixel + 1}.grown(speck_radius).within(film.window).for_each([&](ivec2 other) {
        if (cover(other) > cover(best)) best = other;
    });
    return best;
}

/// The network's inputs, without alpha: dark edges would otherwise come back as fringes.
struct Tile {
    Tile(const Film& film, std::span<const PixelSight> sights, const PixelWindow& pixels, float mid_tone)
        : color(pixels.area()), albedo(pixels.area()), normal(pixels.area()) {
        tbb::parallel_for(pixels.min.y, pixels.max.y, [&](int y) {
            for (ivec2 pixel{pixels.min.x, y}; pixel.x < pixels.max.x; ++pixel.x) {
                const ivec2 source = covered_pixel(film, sights, pixel);
                const PixelSight& sight = sights[film.window.index(source)];
                const float scale = sight.alpha > 0 ? 1 / sight.alpha : 1;
                color[pixels.index(pixel)] = straight_color(film, source, sight, mid_tone);
                albedo[pixels.index(pixel)] = glm::min(scale * sight.albedo, 1.0F);
                normal[pixels.index(pixel)] = glm::clamp(scale * sight.normal, -1.0F, 1.0F);
            }
        });
    }

    std::vector<Color> color;
    std::vector<Color> albedo;
    std::vector<vec3> normal;
};

}  // namespace

PixelWindow denoising_support(const PixelWindow& window, ivec2 size) {
    return window.grown(network_reach + std::max(speck_radius, look_block))
        .aligned(network_grid)
        .within({ivec2{0}, size});
}

std::vector<Color> denoise(const OpenImageDenoise& library, const Film& film,
                           std::span<const PixelSight> sight, const PixelWindow& window,
                           const DenoiseOptions& options, const Control& control) {
    std::vector<Color> result(window.area());
    const bool fits = std::max(window.size().x, window.size().y) <= options.tile_side;
    const std::vector<PixelWindow> parts = fits ? std::vector{window} : window.tiles(options.tile_side);
    for (double done = 0; const PixelWindow& part : parts) {
        const PixelWindow support = denoising_support(part, film.window.max).within(film.window);
        Tile tile{film, sight, support, options.mid_tone};
        library.filter(
            {support.size(), tile.color, tile.albedo, tile.normal, network_mid_tone / options.mid_tone},
            [&](double fraction) {
                control.report("denoising", (done + fraction) / static_cast<double>(parts.size()));
            });
        ++done;
        part.for_each([&](ivec2 pixel) {
            const std::size_t source = film.window.index(pixel);
            result[window.index(pixel)] =
                tile.color[support.index(pixel)] * sight[source].alpha + sight[source].emitted;
        });
    }
    return result;
}

}  // namespace lamplight
