#include "geometry/world.hpp"

#include <numeric>

namespace lamplight {
namespace {

/// Copies trace faster than instances, and can block light. Beyond this many triangles in copies, the
/// meshes that save most become instances.
constexpr std::uint64_t copied_triangle_budget = 2'000'000;

std::vector<bool> choose_shared_meshes(const Scene& scene) {
    std::vector<std::uint64_t> uses(scene.meshes.size());
    for (const Instance& instance : scene.instances) ++uses[instance.mesh];
    std::vector<std::pair<std::uint64_t, std::size_t>> copies;
    for (std::size_t mesh = 0; mesh < uses.size(); ++mesh) {
        std::uint64_t triangles = 0;
        for (const Primitive& primitive : scene.meshes[mesh].primitives)
            triangles += primitive.triangles.size();
        if (uses[mesh] > 1) copies.emplace_back(triangles * (uses[mesh] - 1), mesh);
    }
    std::ranges::sort(copies);
    std::vector<bool> shared(uses.size());
    std::uint64_t total = 0;
    for (const auto& [triangles, mesh] : copies) shared[mesh] = (total += triangles) > copied_triangle_budget;
    return shared;
}

}  // namespace

World::World(const Scene& scene) : scene_{scene}, motion_{find_motion(scene)} {
    const std::vector<bool> shared = choose_shared_meshes(scene);
    for (std::size_t i = 0; i < scene.instances.size(); ++i) {
        const Instance& instance = scene.instances[i];
        for (const Primitive& primitive : scene.meshes[instance.mesh].primitives) {
            add_part({.primitive = &primitive,
                      .material = &scene.material_of(instance, primitive),
                      .source = i,
                      .moves = motion_.instances[i],
                      .shared = shared[instance.mesh]});
        }
    }
    unit_rect_.positions = {{-0.5F, -0.5F, 0}, {0.5F, -0.5F, 0}, {0.5F, 0.5F, 0}, {-0.5F, 0.5F, 0}};
    unit_rect_.triangles = {{0, 1, 2}, {0, 2, 3}};
    for (std::size_t i = 0; i < scene.lights.size(); ++i) {
        if (scene.lights[i].type != LightType::rect) continue;
        rect_materials_[i].color = Color{0};
        add_part({.primitive = &unit_rect_,
                  .material = &rect_materials_[i],
                  .source = i,
                  .is_rect = true,
                  .moves = motion_.lights[i]});
    }

    const Pose pose = pose_at(scene, motion_.keyed.first);
    Box bounds;
    for (const Part& part : parts_) bounds.extend(bounds_in(part, pose));
    if (!bounds.empty() && glm::length(bounds.center()) > glm::length(bounds.size()))
        origin_ = bounds.center();
    place(pose, false);
    place(pose, true);
}

void World::add_part(Part part) {
    const Primitive& primitive = *part.primitive;
    if (primitive.triangles.empty()) return;
    // A small mesh is quicker to build again each frame than to trace as an instance.
    part.shared = part.shared || (part.moves && primitive.triangles.size() > 1000);
    part.veil = is_veil(*part.material);
    const auto [entry, is_new] = summaries_.try_emplace(&primitive);
    if (is_new) {
        for (const vec3& position : primitive.positions) entry->second.bounds.extend(position);
        entry->second.plain = is_plain(primitive);
    }
    part.plain = entry->second.plain && is_plain(*part.material);
    parts_.push_back(std::move(part));
}

dmat4 World::transform_of(const Part& part, const Pose& pose) const {
    dmat4 transform{1};
    if (part.is_rect) {
        const Light& rect = pose.lights[part.source];
        transform = {glm::dvec4{rect.tangent * rect.size.x, 0},
                     glm::dvec4{glm::cross(rect.direction, rect.tangent) * rect.size.y, 0},
                     glm::dvec4{rect.direction, 0}, glm::dvec4{rect.position, 1}};
    } else {
        transform = pose.instances[part.source];
    }
    transform[3] -= glm::dvec4{origin_, 0};
    return transform;
}

Box World::bounds_in(const Part& part, const Pose& pose) const {
    Part moved{.shared = true};
    moved.place(transform_of(part, pose), summaries_.at(part.primitive).bounds);
    return moved.bounds.grown(2 * moved.greatest_offset);
}

void World::place(const Pose& pose, bool moving) {
    for (Part& part : parts_) {
        if (part.moves == moving) part.place(transform_of(part, pose), summaries_.at(part.primitive).bounds);
    }
    lights_ = pose.lights;
    for (Light& light : lights_) light.position -= origin_;
    for (auto& [light, material] : rect_materials_) material.emission = lights_[light].strength;
}

World::Layers World::build_layers(bool moving) {
    Layers layers{device_.sibling(), device_.sibling()};
    for (std::uint32_t id = 0; id < parts_.size(); ++id) {
        const Part& part = parts_[id];
        if (part.moves != moving || part.collapsed) continue;
        RayScene& layer = part.veil ? layers.veils : layers.opaque;
        if (!part.shared) {
            layer.add_triangles(id, part.positions, part.primitive->triangles);
            continue;
        }
        if (!prototypes_.contains(part.primitive)) {
            RayScene& prototype = prototypes_.emplace(part.primitive, device_.sibling()).first->second;
            prototype.add_triangles(0, part.primitive->positions, part.primitive->triangles);
            prototype.commit();
        }
        layer.add_instance(id, prototypes_.at(part.primitive), part.to_world);
    }
    for (std::size_t i = 0; i < lights_.size(); ++i) {
        if (lights_[i].type == LightType::sphere && motion_.lights[i] == moving) {
            layers.opaque.add_sphere(parts_.size() + i, lights_[i].position, lights_[i].radius);
        }
    }
    layers.opaque.commit();
    layers.veils.commit();
    return layers;
}

void World::set_pose(const Pose& pose) {
    place(pose, true);
    if (!still_) still_ = build_layers(false);
    moving_ = build_layers(true);
    opaque_.clear();
    veils_.clear();
    for (const Layers* layers : {&*still_, &*moving_}) {
        if (!layers->opaque.empty()) opaque_.push_back(&layers->opaque);
        if (!layers->veils.empty()) veils_.push_back(&layers->veils);
    }
}

std::uint64_t World::triangle_count() const {
    return std::accumulate(parts_.begin(), parts_.end(), std::uint64_t{0}, [](auto sum, const Part& part) {
        return sum + (part.is_rect ? 0 : part.primitive->triangles.size());
    });
}

Hit World::next_veil(Ray& ray) const {
    Hit hit;
    for (const RayScene* layer : veils_) layer->intersect(ray, hit);
    // A little past, so that the two triangles at an edge count once.
    if (hit) ray.near = hit.distance * (1 + 0x1p-20F) + std::numeric_limits<float>::min();
    return hit;
}

}  // namespace lamplight
