#include <random>

#include "film/adaptive_sampling.hpp"
#include "film/flat_film.hpp"
#include "film/meter.hpp"
#include "testing.hpp"

namespace lamplight::test {
namespace {

TEST_CASE("sums do not drift up to the most samples, even one at a time") {
    Film film{{{0, 0}, {1, 1}}, {.features = true, .layers = true, .compensated = true}};
    for (int i = 0; i < 1 << 20; ++i) {
        const int count = i < 4096 ? 1 : 16;
        const auto n = static_cast<float>(count);
        film.add(0, {count,
                     Color{0.7F * n},
                     0,
                     {.albedo = Color{0.3F * n}, .samples = n},
                     {.hits = n, .traced = 4.7F * n}});
    }
    CHECK(film.color(0).r == Approx(0.7).epsilon(1e-6));
    CHECK(film.mean_features(0).albedo.r == Approx(0.3).epsilon(1e-6));
    CHECK(film.layers[0].traced / film.layers[0].hits == Approx(4.7).epsilon(1e-6));
}

TEST_CASE("the meter follows the surfaces, not the sky or the lamps") {
    const float level = GENERATE(1e-4F, 1.0F, 5e3F);
    Film film = flat_film({{0, 0}, {80, 10}}, Color{level});
    for (int i = 0; i < 400; ++i) film.add(i, {.radiance = Color{200 * level}, .layers = {.hits = -4}});
    film.radiance.add(799, Color{4e4F * level});
    CHECK(level * std::exp2(meter_exposure({&film, 1})) == Approx(0.2).epsilon(0.001));

    const Film blue = flat_film({{0, 0}, {3, 3}}, {0, 0, 0.2F});
    CHECK(meter_exposure({&blue, 1}) == Approx(0).margin(1e-5));
    const Film black = flat_film({{0, 0}, {3, 3}}, Color{0});
    CHECK(meter_exposure({&black, 1}) == 0);
}

/// Each sample is `1 / chance` with that chance, and otherwise 0.
Film sample_adaptively(double chance, const NoiseTarget& target) {
    std::mt19937 random{1};
    std::binomial_distribution<int> hits{target.run_length, chance};
    Film film{{{0, 0}, {128, 128}}};
    for (; film.samples < target.most_samples; film.samples += target.run_length) {
        for (const PixelWindow& region : unfinished_regions(film, target)) {
            region.for_each([&](ivec2 pixel) {
                film.add(film.window.index(pixel),
                         {target.run_length, Color{static_cast<float>(hits(random) / chance)}});
            });
        }
    }
    return film;
}

TEST_CASE("regions stop at the error that was asked for, and keep their mean") {
    const Film film = sample_adaptively(GENERATE(0.5, 0.2), {0.1F, 1, 1024, 16});
    double sum = 0;
    double squared_error = 0;
    for (std::size_t i = 0; i < film.window.area(); ++i) {
        sum += film.color(i).r;
        squared_error += square(film.color(i).r - 1);
    }
    CHECK(sum / 16384 == Approx(1).epsilon(0.005));
    CHECK(std::sqrt(squared_error / 16384) == Approx(0.095).margin(0.01));
}

TEST_CASE("runs that make up for one another, as strata do at an edge, leave no variance") {
    Film film{{{0, 0}, {2, 1}}};
    for (int run = 0; run < 4; ++run) {
        film.add(0, {16, Color{run % 2 == 0 ? 0.0F : 32}});
        film.add(1, {16, Color{run < 2 ? 0.0F : 32}});
    }
    CHECK(film.variance(0) == 0);
    CHECK(film.variance(1) == 1);
    film.add(0, {16, Color{800}});
    CHECK(film.variance(0) > 50);
}

TEST_CASE("no region stops where light is rare") {
    const Film film = sample_adaptively(2e-5, {0.1F, 1, 256, 16});
    CHECK(std::ranges::min(film.counts) == 256);
}

}  // namespace
}  // namespace lamplight::test
