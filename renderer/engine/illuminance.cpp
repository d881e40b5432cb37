#include "engine/illuminance.hpp"

#include "core/limits.hpp"

namespace lamplight {

int Illuminance::bounces_for(const RenderSettings& settings) {
    return settings.stated.contains("bounces") ? settings.bounces : limits::bounces;
}

std::span<const float> Illuminance::at(std::span<const Receiver> receivers, std::uint32_t run) {
    lux_.clear();
    for (const SampleSums& sums : tracer_.irradiance(receivers, {bounces_, run}).sums)
        lux_.push_back(pi * luminance(sums.direct + sums.indirect));
    return lux_;
}

std::span<const float> Illuminance::where_seen(std::span<const Path> paths, std::uint32_t run) {
    const World& world = context_.world;
    receivers_.clear();
    seen_by_.clear();
    tracer_.walk(paths, {}, [&](Wave& wave) {
        for (std::size_t i = 0; i < paths.size(); ++i) {
            const Hit& hit = wave.hits[i];
            if (hit.shape >= world.parts().size()) continue;
            const Path& path = paths[i];
            const Surface surface = world.surface(hit, path.ray.direction);
            const vec3 normal =
                shade(world.scene(), surface, -path.ray.direction, Passage::exact).bsdf.normal();
            receivers_.push_back(
                {surface, normal, path.sequence,
                 std::min(path.cone.width + path.cone.spread * hit.distance, hit.distance / 50)});
            seen_by_.push_back(i);
        }
        wave.paths.clear();
    });
    seen_lux_.assign(paths.size(), 0);
    for (auto path = seen_by_.begin(); const float lux : at(receivers_, run)) seen_lux_[*path++] = lux;
    return seen_lux_;
}

}  // namespace lamplight
