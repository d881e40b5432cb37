#include "integrators/shade.hpp"

namespace lamplight {
namespace {

/// The samples of a pixel filter its textures already. A footprint of this part of it adds no blur that
/// shows.
constexpr float footprint_share = 1.0F / 8;

}  // namespace

void shade(const RenderContext& context, Wave& wave) {
    wave.vertices.clear();
    for (const Arrival& arrival : wave.arrivals) {
        const Path& path = arrival.path;
        const Vertex& vertex = wave.vertices.emplace_back(arrival, [&] {
            return shade(context.world.scene(), arrival.surface, -path.ray.direction, path.passage,
                         footprint_share * path.cone.width);
        });
        if (!vertex.bsdf().shows_image())
            note_features(wave, path, vertex.bsdf().albedo(), vertex.bsdf().normal());
    }
}

}  // namespace lamplight
