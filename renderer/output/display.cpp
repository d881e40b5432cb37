#include "output/display.hpp"

#include <tbb/parallel_for.h>

namespace lamplight {
namespace {

/// NaN becomes 0.
float clamp_to(float value, float most) {
    return value > 0 ? std::min(value, most) : 0;
}

std::uint8_t quantize(float value) {
    return static_cast<std::uint8_t>(std::lround(255 * clamp_to(value, 1)));
}

}  // namespace

DisplayImage display(const LinearImage& image, float exposure, const ViewTransform& view, bool keep_alpha) {
    const bool has_alpha = keep_alpha && image.has_alpha();
    const std::size_t channels = has_alpha ? 4 : 3;
    DisplayImage result{image.window.size(), std::vector<std::uint8_t>(channels * image.window.area()),
                        has_alpha, view.encoding};
    const std::size_t width = result.size.x;
    const float gain = std::exp2(exposure);
    tbb::parallel_for(0, result.size.y, [&](int y) {
        std::vector<Color> row(width);
        std::uint8_t* const target = &result.values[y * width * channels];
        for (std::size_t x = 0; x < width; ++x) {
            const float* const source = &image.values[(y * width + x) * image.channels.size()];
            const float alpha = has_alpha ? source[3] : 1;
            for (int i = 0; i < 3; ++i) row[x][i] = alpha > 0 ? clamp_to(gain * source[i] / alpha, 1e30F) : 0;
            if (has_alpha) target[x * channels + 3] = quantize(alpha);
        }
        view.apply(row);
        for (std::size_t x = 0; x < width; ++x) {
            for (int i = 0; i < 3; ++i) target[x * channels + i] = quantize(row[x][i]);
        }
    });
    return result;
}

}  // namespace lamplight
