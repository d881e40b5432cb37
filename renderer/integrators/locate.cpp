#include "integrators/locate.hpp"

#include "core/prefetch.hpp"

namespace lamplight {

void Locate::operator()(Wave& wave) {
    if (context_.field != nullptr) find_cells(*context_.field, wave.vertices);
    if (context_.culling != nullptr) find_lists(*context_.culling, wave.vertices);
}

void Locate::find_lists(const LightCulling& culling, std::span<Vertex> vertices) {
    origins_.clear();
    for (const Vertex& vertex : vertices) origins_.push_back(vertex.origin);
    found_.resize(origins_.size());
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
    // A cell only steers, so one will do for the samples of a pixel.
    const auto is_beside = [](const Vertex& vertex, const Vertex* other) {
        return other != nullptr && vertex.is_primary() &&
               glm::dot(vertex.surface.normal, other->surface.normal) > 0.9F &&
               glm::dot(vertex.origin - other->origin, vertex.origin - other->origin) <
                   square(std::min(2 * vertex.path.cone.width, 0.02F * vertex.path.length));
    };
    origins_.clear();
    found_.clear();
    queries_.clear();
    for (const Vertex* asked = nullptr; const Vertex& vertex : vertices) {
        if (!is_beside(vertex, asked)) {
            asked = &vertex;
            origins_.push_back(vertex.origin);
            found_.push_back(SurfaceCells::root_of(vertex.surface.normal));
        }
        queries_.push_back(found_.size() - 1);
    }
    field.tree.find(origins_, found_);
    for (const std::uint32_t cell : found_) prefetch(std::span{field.cells}.subspan(cell, 1));
    for (auto query = queries_.begin(); Vertex & vertex : vertices) {
        const vec3& asked = origins_[*query];
        const LightField::Cell& cell = field.cells[found_[*query++]];
        if (!vertex.takes_light() || vertex.bsdf().is_translucent() || !cell.knows(asked)) continue;
        vertex.cell = &cell;
        if (!vertex.is_primary()) prefetch(field.shortlist_of(cell));
    }
}

}  // namespace lamplight
