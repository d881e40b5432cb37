#include "output/denoise.hpp"

#include "film/flat_film.hpp"
#include "sampling/sobol.hpp"
#include "testing.hpp"

namespace lamplight::test {
namespace {

/// From 0 to 0.4.
float noise(ivec2 pixel) {
    return 0.4F * sobol(0, mix(pixel.x, pixel.y)).x;
}

std::vector<Color> denoised(const Film& film, DenoiseOptions options = {.mid_tone = 0.2F},
                            const Control& control = {}) {
    std::vector<PixelSight> sight(film.window.area());
    for (std::size_t i = 0; i < sight.size(); ++i) sight[i] = sight_of(film, i);
    return denoise(OpenImageDenoise{}, film, sight, film.window, options, control);
}

TEST_CASE("denoising takes the noise, and leaves the level, at any brightness") {
    const float scale = GENERATE(1e-4F, 1e4F);
    const Film film = film_of({{0, 0}, {64, 64}}, [&](ivec2 pixel) { return scale * noise(pixel); });
    double error = 0;
    for (const Color& color : denoised(film, {.mid_tone = 0.2F * scale}))
        error += square(mean(color) / scale - 0.2F);
    CHECK(std::sqrt(error / 4096) < 0.02);
}

TEST_CASE("tiles join without a seam") {
    const Film film = film_of({{0, 0}, {700, 20}}, noise);
    CHECK(denoised(film, {0.2F, 64}) == denoised(film));
}

TEST_CASE("a speck leaves no blotch, but a lamp of one pixel stays") {
    const bool is_lamp = GENERATE(false, true);
    Film film = film_of({{0, 0}, {64, 64}}, noise);
    const std::size_t middle = film.window.index({32, 32});
    film.radiance.add(middle, Color{4000});
    if (is_lamp) film.features.add(middle, {.direct = 4000, .emitted = Color{4000}});
    const std::vector<Color> result = denoised(film);
    CHECK((is_lamp ? mean(result[middle]) > 500 : mean(result[middle]) < 0.3));
    CHECK(mean(result[middle + 2]) < 0.3);
}

TEST_CASE("denoising can be stopped") {
    const std::atomic<bool> stop = true;
    const Film film = film_of({{0, 0}, {64, 64}}, noise);
    CHECK_THROWS_AS(denoised(film, {}, {&stop}), Interrupted);
}

}  // namespace
}  // namespace lamplight::test
