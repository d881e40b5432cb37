#include "irradiance/cached_light.hpp"

namespace lamplight {

void SurfelEnds::end_paths(Wave& wave) {
    const std::span<const SurfelReader::Reading> readings = reader_.read(wave);
    for (const SurfelReader::Reading& reading : readings) __builtin_prefetch(&light_.of(reading.surfel, 0));
    for (const SurfelReader::Reading& reading : readings) {
        if (reading.trust == Trust::nothing) continue;
        const float share = light_.share_within(reading.bounces_left);
        for (std::size_t group = 0; group < groups_; ++group) {
            const auto& [direct, bounced] = light_.of(reading.surfel, group);
            wave.add_light(
                reading.sample, false, static_cast<int>(group),
                reading.weight * (share * bounced + (reading.trust == Trust::whole ? direct : Color{0})));
        }
    }
}

}  // namespace lamplight
