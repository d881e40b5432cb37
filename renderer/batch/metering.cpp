#include "batch/metering.hpp"

#include "film/meter.hpp"
#include "scene/pose.hpp"

namespace lamplight {
namespace {

/// At most so many blocks across the image and down it.
constexpr ivec2 metered_blocks{40, 24};
constexpr int metered_block_side = 8;
/// For a small image, which has fewer blocks.
constexpr int most_metered_samples = 8;

}  // namespace

float Metering::mid_tone() const {
    return lamplight::mid_tone * std::exp2(-exposure);
}

int choose_metered_frame(Renderer& renderer, const Scene& scene, ivec2 size) {
    constexpr int most_sketches = 9;
    constexpr float tolerated_stops = 2;
    const std::vector<int> frames = spread_frames(scene, most_sketches);
    if (frames.size() == 1) return frames.front();
    const ivec2 small = glm::max(size * 48 / std::max(size.x, size.y), 1);
    std::vector<std::pair<float, int>> exposures;
    for (const int frame : frames) {
        const Film film = renderer.sketch(frame, small, sample_run);
        bool lit = false;
        for (std::size_t p = 0; p < film.window.area(); ++p) lit = lit || !is_black(film.radiance[p]);
        exposures.emplace_back(lit ? meter_exposure({&film, 1}) : infinity, frame);
    }
    const float first = exposures.front().first;
    std::ranges::sort(exposures);
    // Dark frames are meant to look dark.
    const float darkest = exposures.front().first + 2 * tolerated_stops;
    std::erase_if(exposures, [&](const auto& entry) { return entry.first > darkest; });
    const auto [typical, frame] = exposures[(exposures.size() - 1) / 2];
    return std::abs(first - typical) > tolerated_stops ? frame : frames.front();
}

Metering meter(const PosedFrame& frame, const RenderSettings& settings) {
    const ivec2 all = (settings.size + metered_block_side - 1) / metered_block_side;
    const ivec2 taken = glm::min(all, metered_blocks);
    std::vector<Film> blocks;
    PixelWindow{ivec2{0}, taken}.for_each([&](ivec2 block) {
        const ivec2 corner = (2 * block + 1) * all / (2 * taken) * metered_block_side;
        blocks.emplace_back(PixelWindow{corner, glm::min(corner + metered_block_side, settings.size)},
                            FilmContents{.layers = true});
    });
    const int samples =
        std::min(metered_blocks.x * metered_blocks.y / (taken.x * taken.y), most_metered_samples);
    sample_films(frame, blocks, samples);
    return {meter_exposure(blocks, metered_block_side * metered_block_side / samples)};
}

}  // namespace lamplight
