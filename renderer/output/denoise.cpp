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

/// In mid-tones, within three pixels by three.
constexpr float lamp_contrast = 8;

bool has_all_features(const Film& film, std::size_t pixel) {
    return film.features[pixel].samples == static_cast<float>(film.counts[pixel]);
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

/// The network's inputs, without alpha: dark edges would otherwise come back as fringes.
struct Tile {
    Tile(const Film& film, const PixelWindow& pixels, float mid_tone)
        : color(pixels.area()), albedo(pixels.area()), normal(pixels.area()) {
        tbb::parallel_for(pixels.min.y, pixels.max.y, [&](int y) {
            for (ivec2 pixel{pixels.min.x, y}; pixel.x < pixels.max.x; ++pixel.x) {
                const std::size_t source = film.window.index(pixel);
                const PixelFeatures features = film.mean_features(source);
                const float scale = film.opacity(source) > 0 ? 1 / film.opacity(source) : 1;
                color[pixels.index(pixel)] = scale * reflected(film, pixel, mid_tone);
                albedo[pixels.index(pixel)] = glm::min(scale * features.albedo, 1.0F);
                normal[pixels.index(pixel)] = glm::clamp(scale * features.normal, -1.0F, 1.0F);
            }
        });
    }

    std::vector<Color> color;
    std::vector<Color> albedo;
    std::vector<vec3> normal;
};

}  // namespace

PixelWindow denoising_support(const PixelWindow& window, ivec2 size, bool prefilter) {
    const int reach = (prefilter ? 2 : 1) * network_reach + speck_radius;
    return window.grown(reach).aligned(network_grid).within({ivec2{0}, size});
}

std::vector<ivec2> find_lamp_edges(const Film& film, const PixelWindow& window, float mid_tone) {
    std::vector<ivec2> edges;
    window.for_each([&](ivec2 pixel) {
        const std::size_t index = film.window.index(pixel);
        if (film.counts[index] >= lamp_edge_samples || film.opacity(index) < 1 ||
            !has_all_features(film, index))
            return;
        BasicBox<1, float> range;
        PixelWindow{pixel, pixel + 1}.grown(1).within(film.window).for_each([&](ivec2 other) {
            range.extend(glm::vec1{mean(emitted(film, film.window.index(other)))});
        });
        if (range.size().x > lamp_contrast * mid_tone) edges.push_back(pixel);
    });
    return edges;
}

void redraw_lamp_edges(Negative& negative, std::span<const ivec2> edges, std::span<const Color> emission) {
    for (std::size_t i = 0; i < edges.size(); ++i) {
        Color& color = negative.denoised[negative.window.index(edges[i])];
        color = glm::max(color - emitted(negative.film, negative.film.window.index(edges[i])), 0.0F) +
                emission[i];
    }
}

std::vector<Color> denoise(const OpenImageDenoise& library, const Film& film, const PixelWindow& window,
                           const DenoiseOptions& options, const Control& control) {
    std::vector<Color> result(window.area());
    const bool fits = std::max(window.size().x, window.size().y) <= options.tile_side;
    const std::vector<PixelWindow> parts = fits ? std::vector{window} : window.tiles(options.tile_side);
    const double passes = static_cast<double>(parts.size()) * (options.prefilter ? 3 : 1);
    int passes_done = 0;
    const auto filter = [&](const OpenImageDenoise::Images& images) {
        library.filter(
            images, [&](double fraction) { control.report("denoising", (passes_done + fraction) / passes); });
        ++passes_done;
    };
    for (const PixelWindow& part : parts) {
        const PixelWindow support =
            denoising_support(part, film.window.max, options.prefilter).within(film.window);
        Tile tile{film, support, options.mid_tone};
        if (options.prefilter) {
            filter({.size = support.size(), .albedo = tile.albedo});
            filter({.size = support.size(), .normal = tile.normal});
        }
        filter({support.size(), tile.color, tile.albedo, tile.normal, network_mid_tone / options.mid_tone});
        part.for_each([&](ivec2 pixel) {
            const std::size_t source = film.window.index(pixel);
            result[window.index(pixel)] =
                tile.color[support.index(pixel)] * film.opacity(source) + emitted(film, source);
        });
    }
    return result;
}

}  // namespace lamplight
