#include "sampling/pixel_filter.hpp"

#include "sampling/sobol.hpp"
#include "testing.hpp"

namespace lamplight {
namespace {

TEST_CASE("each pixel filter is centred, and has the width of its curve") {
    // By integrating each curve.
    const auto [filter, deviation] =
        GENERATE(table<PixelFilter, double>({{PixelFilter::box, 0.2887},
                                             {PixelFilter::gaussian, 0.4790},
                                             {PixelFilter::blackman_harris, 0.4162}}));
    const FilterSampler sampler{filter};
    constexpr int count = 1 << 16;
    glm::dvec2 sum{0};
    glm::dvec2 squares{0};
    for (int i = 0; i < count; ++i) {
        const vec2 offset = sampler.sample(sobol(i, mix(0, 0))) - 0.5F;
        sum += offset;
        squares += offset * offset;
    }
    for (int axis = 0; axis < 2; ++axis) {
        CHECK(sum[axis] / count == Approx(0).margin(1e-3));
        CHECK(std::sqrt(squares[axis] / count) == Approx(deviation).epsilon(0.005));
    }
    CHECK(sampler.sample({0, almost_one}).y <= 2);
}

}  // namespace
}  // namespace lamplight
