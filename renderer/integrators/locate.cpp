#include "integrators/locate.hpp"

namespace lamplight {
namespace {

ListPair lists_at(const LightCulling& culling, const Vertex& vertex) {
    const std::uint32_t list = culling.find_list(vertex.origin);
    if (vertex.bsdf().is_translucent())
        return {list, culling.find_list(vertex.surface.origin_towards(-vertex.surface.normal))};
    return {list, vertex.shading.lift > 0 ? culling.find_list(vertex.lifted_origin()) : list};
}

}  // namespace

void locate(const RenderContext& context, Wave& wave) {
    for (Vertex& vertex : wave.vertices) {
        if (!vertex.takes_light()) continue;
        if (context.culling != nullptr &&
            context.culling->covers(*vertex.surface.part, vertex.shading.lift > 0))
            vertex.lists = lists_at(*context.culling, vertex);
        if (context.field != nullptr && !vertex.bsdf().is_translucent())
            vertex.cell = context.field->find(vertex.origin, vertex.surface.normal);
    }
}

}  // namespace lamplight
