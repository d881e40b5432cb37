#include "scene/texture.hpp"

#include <random>
#include <thread>

#include <tbb/parallel_for.h>

#include "scene/mip_levels.hpp"
#include "testing.hpp"

namespace lamplight::test {
namespace {

Image noise_image(ivec2 size, int channels) {
    Image image{.size = size, .channels = channels};
    std::mt19937 random{7};
    image.bytes.resize(static_cast<std::size_t>(size.x) * size.y * channels);
    for (std::uint8_t& value : image.bytes) value = random();
    return image;
}

glm::dvec4 mean_texel(const Image& image, bool srgb) {
    glm::dvec4 sum{0};
    for (int i = 0; i < image.size.x * image.size.y; ++i)
        sum += texel(image, {i % image.size.x, i / image.size.x}, srgb);
    return sum / static_cast<double>(image.size.x * image.size.y);
}

TEST_CASE("every mip level keeps the mean of the linear values") {
    const ivec2 size = GENERATE(ivec2{64, 64}, ivec2{37, 11}, ivec2{1, 9}, ivec2{6, 1}, ivec2{3, 3});
    const Image image = noise_image(size, GENERATE(1, 2, 3, 4));
    for (const bool srgb : {false, true}) {
        for (int level = 1; level <= last_mip_level(size); ++level)
            CHECK(glm::distance(
                      mean_texel(image.level(level, srgb ? Reduction::srgb_mean : Reduction::mean), false),
                      mean_texel(image, srgb)) < 2e-5);
    }
    CHECK(image.level(last_mip_level(size), Reduction::srgb_mean).size == ivec2{1});
}

TEST_CASE("a lookup uses the coarsest level whose texels fit in its footprint") {
    // Stripes of four texels, black and white.
    Image image{.size = {16, 16}, .channels = 1};
    for (int i = 0; i < 256; ++i) image.shorts.push_back(i % 8 < 4 ? 0 : 65535);
    Texture texture{.srgb = true};
    const auto in_black_stripe = [&](float texels) {
        return sample_texture(texture, image, {2.0F / 16, 0.5F}, {texels / 16}).r;
    };
    CHECK((in_black_stripe(0) == 0 && in_black_stripe(7.9F) == 0 && in_black_stripe(std::nanf("")) == 0));
    for (const float texels : {8.0F, 100.0F, infinity})
        CHECK(in_black_stripe(texels) == Approx(0.5).margin(1e-4));
    texture.transform = {vec2{0, 2}, vec2{2, 0}, vec2{0.125F - 1, 0}};
    CHECK(in_black_stripe(3.9F) == 0);
    CHECK(in_black_stripe(4) == Approx(0.5).margin(1e-4));
}

TEST_CASE("an odd side's texels stay where they were") {
    const Image ramp{.size = {5, 1}, .floats = {0, 0, 9, 0, 0}, .channels = 1};
    const std::vector<float>& halved = ramp.level(1, Reduction::mean).floats;
    CHECK((halved.size() == 3 && halved[0] == 0 && halved[1] == Approx(5.4) && halved[2] == 0));
}

TEST_CASE("16-bit sRGB is decoded to the standard's values") {
    const Image image{.size = {1, 1}, .shorts = {1000, 32768, 65535, 32768}};
    const vec4 value = sample_texture({.srgb = true}, image, vec2{0.5F});
    CHECK(glm::distance(value, vec4{0.00118104F, 0.214048F, 1, 0.500008F}) < 2e-6);
}

TEST_CASE("an encoded image is decoded once for many threads, and keeps only the levels in use") {
    const Image plain = noise_image({2048, 1023}, 3);
    std::atomic<int> decodings = 0;
    const Image encoded{.size = plain.size, .channels = 3, .decode = [&] {
                            ++decodings;
                            // While it waits here, the thread must not take up one of the lookups.
                            tbb::parallel_for(0, 1000, [](int) { std::this_thread::yield(); });
                            return Image{plain};
                        }};
    const Texture texture{.srgb = true};
    plain.level(1, Reduction::srgb_mean);
    const auto agrees_at = [&](float width) {
        std::atomic<bool> agrees = true;
        tbb::parallel_for(0, 1000, [&](int i) {
            const vec2 uv = static_cast<float>(i) * vec2{0.0137F, 0.0071F};
            if (sample_texture(texture, encoded, uv, {width}) != sample_texture(texture, plain, uv, {width}))
                agrees = false;
        });
        return agrees.load();
    };
    CHECK(decodings == 0);
    CHECK((agrees_at(0.1F) && agrees_at(0.005F)));
    CHECK(decodings == 1);
    CHECK(every_texel(encoded, [](const vec4& value) { return value.a == 1; }));
    CHECK((encoded.levels.find(0, Reduction::srgb_mean) == nullptr &&
           encoded.levels.find(1, Reduction::srgb_mean) == nullptr));
    CHECK((agrees_at(0) && agrees_at(0.003F)));
    CHECK(decodings == 3);
}

}  // namespace
TEST_CASE("a coarse level of normals keeps their spread, where a mean would flatten them") {
    Image stripes{.size = {256, 256}, .channels = 1};
    for (int i = 0; i < 256 * 256; ++i) stripes.floats.push_back(static_cast<float>(i % 2));
    const std::vector<float>& picked = stripes.level(2, Reduction::pick).floats;
    CHECK(std::ranges::count(picked, 0.0F) + std::ranges::count(picked, 1.0F) == 64 * 64);
    CHECK(static_cast<double>(std::ranges::count(picked, 1.0F)) == Approx(32 * 64).epsilon(0.05));
}

}  // namespace lamplight::test
