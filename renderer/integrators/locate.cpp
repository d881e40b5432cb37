#include "integrators/locate.hpp"

#include "core/prefetch.hpp"

namespace lamplight {

void Locate::operator()(Wave& wave) {
    origins_.clear();
    for (const Vertex& vertex : wave.vertices) origins_.push_back(vertex.origin);
    found_.resize(origins_.size());
    if (context_.field != nullptr) find_cells(*context_.field, wave.vertices);
    if (context_.culling != nullptr) find_lists(*context_.culling, wave.vertices);
}

void Locate::find_lists(const LightCulling& culling, std::span<Vertex> vertices) {
    culling.find_lists(origins_, found_);
    for (auto list = found_.begin(); Vertex & vertex : vertices) {
        ListPair lists{*list, *list};
        ++list;
        if (!culling.covers(*vertex.surface.part, vertex.shading.lift > 0)) continue;
        if (vertex.bsdf().is_translucent()) {
            lists[1] = culling.find_list(vertex.surface.origin_towards(-vertex.surface.normal));
        } else if (vertex.shading.lift > 0) {
            lists[1] = culling.find_list(vertex.lifted_origin());
        }
        vertex.lists = lists;
    }
}

void Locate::find_cells(const LightField& field, std::span<Vertex> vertices) {
    std::ranges::transform(vertices, found_.begin(),
                           [](const Vertex& vertex) { return SurfaceCells::root_of(vertex.surface.normal); });
    field.tree.find(origins_, found_);
    for (const std::uint32_t cell : found_) prefetch(std::span{field.cells}.subspan(cell, 1));
    for (auto index = found_.begin(); Vertex & vertex : vertices) {
        const LightField::Cell& cell = field.cells[*index++];
        if (!vertex.takes_light() || vertex.bsdf().is_translucent() || !cell.knows(vertex.origin)) continue;
        vertex.cell = &cell;
        if (!vertex.is_primary()) prefetch(field.shortlist_of(cell));
    }
}

}  // namespace lamplight
