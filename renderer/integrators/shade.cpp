#include "integrators/shade.hpp"

namespace lamplight {

void shade(const RenderContext& context, Wave& wave) {
    wave.vertices.clear();
    for (const Arrival& arrival : wave.arrivals) {
        const Path& path = arrival.path;
        const Vertex& vertex = wave.vertices.emplace_back(arrival, [&] {
            return shade(context.world.scene(), arrival.surface, -path.ray.direction, path.passage,
                         texture_footprint(path));
        });
        if (!vertex.bsdf().shows_image())
            note_features(wave, path, vertex.bsdf().albedo(), vertex.bsdf().normal());
    }
}

}  // namespace lamplight
