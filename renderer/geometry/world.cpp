#include "geometry/world.hpp"

#include <atomic>
#include <utility>

#include <tbb/parallel_for.h>

#include "geometry/motion_blur.hpp"
#include "geometry/precision.hpp"
#include "geometry/twins.hpp"
#include "sampling/sobol.hpp"
#include "sampling/warp.hpp"

namespace lamplight {
namespace {

/// Copies trace faster than instances, and can block light. Beyond this many triangles in copies, the
/// meshes that save most become instances.
constexpr std::uint64_t copied_triangle_budget = 2'000'000;

/// A mesh that is scattered more often than this is foliage or debris, whose copies would block little.
constexpr std::uint64_t most_copies = 2000;
constexpr std::uint64_t scattered_triangles = 200'000;

/// Surfaces that are this many ray offsets apart, or fewer, lie in one plane.
constexpr float flush_offsets = 2;
/// Spread over a lamp or a decal, to find what it lies flush with. Each triangle gets one at least.
constexpr std::size_t flush_probes = 32;

RayMask mask_of(const Part& part) {
    if (part.see_through && !part.unseen) return RayMask::see_through;
    return part.may_emit() ? RayMask::emitters : RayMask::others;
}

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
    for (const auto& [triangles, mesh] : copies) {
        const bool scattered = uses[mesh] > most_copies && triangles > scattered_triangles;
        shared[mesh] = scattered || (total += triangles) > copied_triangle_budget;
    }
    return shared;
}

}  // namespace

World::World(const Scene& scene, Glass glass, int camera)
    : scene_{scene},
      motion_{find_motion(scene)},
      glass_{glass},
      shutter_{camera < std::ssize(scene.cameras) && !scene.animation.tracks.empty()
                   ? scene.cameras[camera].shutter
                   : 0} {
    // An open shutter sees motion that begins after its frame, or has ended before.
    const auto margin = static_cast<int>(std::ceil(shutter_ / 2));
    motion_.keyed = {motion_.keyed.first - margin, motion_.keyed.last + margin};
    const Pose pose = pose_at(scene, motion_.keyed.first);
    keyed_materials_ = pose.materials;
    const std::vector<bool> shared = choose_shared_meshes(scene);
    for (std::size_t i = 0; i < scene.instances.size(); ++i) {
        const Instance& instance = scene.instances[i];
        for (const Primitive& primitive : scene.meshes[instance.mesh].primitives) {
            const int material = instance.material.value_or(primitive.material);
            const auto keyed = keyed_materials_.find(material);
            add_part({.primitive = &primitive,
                      .material = keyed != keyed_materials_.end() ? &keyed->second
                                                                  : &scene.material_of(instance, primitive),
                      .source = i,
                      .moves = motion_.instances[i] || motion_.opacities[material],
                      .keyed = keyed != keyed_materials_.end(),
                      .shared = shared[instance.mesh],
                      .rest = motion_.shapes[i] && primitive.rigging ? &primitive : nullptr});
        }
    }
    for (std::size_t i = 0; i < scene.lights.size(); ++i) {
        const Light& light = scene.lights[i];
        if (!is_panel(light.type)) continue;
        panel_materials_[i] = {.color = Color{0},
                               .double_sided = light.profile && light.profile->last_lit > 90};
        add_part({.primitive = light.type == LightType::rect ? &unit_rect_ : &unit_disk_,
                  .material = &panel_materials_[i],
                  .source = i,
                  .is_panel = true,
                  .moves = motion_.lights[i],
                  .unseen = !light.visible});
    }

    Box bounds;
    for (const Part& part : parts_) bounds.extend(bounds_in(part, pose));
    if (!bounds.empty() && glm::length(bounds.center()) > glm::length(bounds.size()))
        origin_ = bounds.center();
    if (camera < std::ssize(pose.cameras)) secure_precision(pose, pose.cameras[camera].to_world[3]);
    place(pose, false);
    place(pose, true);
    pair_twins();
}

void World::add_part(Part part) {
    const Primitive& primitive = *part.primitive;
    if (primitive.triangles.empty()) return;
    // A small mesh is quicker to build again each frame than to trace as an instance.
    part.shared = part.rest == nullptr && (part.shared || (part.moves && primitive.triangles.size() > 1000));
    classify(part);
    if (!part.is_panel) triangle_count_ += primitive.triangles.size();
    parts_.push_back(std::move(part));
}

void World::classify(Part& part) {
    part.see_through = part.unseen || is_see_through(*part.material, glass_);
    const bool flat = summarize(*part.primitive).flat;
    part.plain = flat && !part.keyed && part.primitive->colors.empty() && is_plain(*part.material);
    part.curved = !flat && part.material->transmission == 0;
}

/// What stays put is compared in the world. What moves or is shared can have twins in its own mesh only.
void World::pair_twins() {
    const auto assign = [&](std::span<const std::uint32_t> indices,
                            const std::vector<std::vector<Twin>>& twins) {
        for (std::size_t i = 0; i < indices.size(); ++i) parts_[indices[i]].twins = twins[i];
    };
    std::vector<std::uint32_t> still;
    std::map<std::size_t, std::vector<std::uint32_t>> by_instance;
    for (std::uint32_t id = 0; id < parts_.size(); ++id) {
        const Part& part = parts_[id];
        if (!part.is_panel) (part.moves || part.shared ? by_instance[part.source] : still).push_back(id);
    }
    assign(still, twins_.emplace_back(find_twins(parts_, still, true)));

    std::map<std::tuple<const Primitive*, const Material*, std::size_t>, std::size_t> known;
    for (const auto& [instance, indices] : by_instance) {
        const Part& first = parts_[indices.front()];
        const auto [entry, is_new] =
            known.try_emplace({first.primitive, first.material, indices.size()}, twins_.size());
        if (is_new) twins_.push_back(find_twins(parts_, indices, false));
        assign(indices, twins_[entry->second]);
    }
    share_see_through_with_twins(false);
    share_see_through_with_twins(true);
}

/// Where one face of a pair lets light through, both must be looked at before a ray counts as blocked.
void World::share_see_through_with_twins(bool moving) {
    for (bool changed = true; std::exchange(changed, false);) {
        for (Part& part : parts_) {
            if (part.moves != moving || part.see_through) continue;
            part.see_through = std::ranges::any_of(
                part.twins, [&](const Twin& twin) { return (&part + twin.part_step)->see_through; });
            changed = changed || part.see_through;
        }
    }
}

bool World::is_averted_twin(const Hit& hit, const vec3& direction) const {
    const Part& part = parts_[hit.shape];
    return !part.twins.empty() && part.twins[hit.triangle].triangle != Twin::none &&
           glm::dot(part.area_normal(part.corners(hit.triangle, hit.time)), direction) >= 0;
}

Hit World::facing_twin(const Hit& hit, const vec3& direction) const {
    if (!is_averted_twin(hit, direction)) return hit;
    const Twin& twin = parts_[hit.shape].twins[hit.triangle];
    const int step = twin.same_order ? 1 : 2;
    vec3 weights;
    weights[twin.first_corner] = 1 - hit.weights.x - hit.weights.y;
    weights[(twin.first_corner + step) % 3] = hit.weights.x;
    weights[(twin.first_corner + 2 * step) % 3] = hit.weights.y;
    return {hit.shape + twin.part_step, twin.triangle, {weights.y, weights.z}, hit.distance, hit.time};
}

const World::Summary& World::summarize(const Primitive& primitive) {
    const auto [entry, is_new] = summaries_.try_emplace(&primitive);
    if (is_new) {
        for (const vec3& position : primitive.positions) entry->second.bounds.extend(position);
        entry->second.flat = is_flat(primitive);
    }
    return entry->second;
}

void World::secure_precision(const Pose& pose, const dvec3& camera) {
    const dvec3 preferred = std::exchange(origin_, dvec3{0});
    std::vector<DoubleBox> bounds;
    bool refined_any = false;
    for (Part& part : parts_) {
        const dmat4 transform = transform_of(part, pose);
        const DoubleBox& box = bounds.emplace_back(transformed(summarize(*part.primitive).bounds, transform));
        if (part.moves || !may_need_refining(box, camera)) continue;
        if (std::optional<RefinedPrimitive> refined = refine_towards(*part.primitive, transform, camera)) {
            part.primitive = &refined_.emplace_back(std::move(refined->primitive));
            part.anchor = refined->anchor;
            part.shared = false;
            summarize(*part.primitive);
            refined_any = true;
        }
    }
    origin_ = refined_any ? camera : choose_origin(preferred, bounds, camera);
}

dmat4 World::transform_of(const Part& part, const Pose& pose) const {
    dmat4 transform{1};
    if (part.is_panel) {
        const Light& rect = pose.lights[part.source];
        transform = {glm::dvec4{rect.tangent * rect.size.x, 0},
                     glm::dvec4{glm::cross(rect.direction, rect.tangent) * rect.size.y, 0},
                     glm::dvec4{rect.direction, 0}, glm::dvec4{rect.position, 1}};
    } else {
        transform = pose.instances[part.source];
    }
    transform[3] = transform * glm::dvec4{part.anchor, 1};
    transform[3] -= glm::dvec4{origin_, 0};
    return transform;
}

Box World::bounds_in(const Part& part, const Pose& pose) const {
    const dmat4 transform = transform_of(part, pose);
    const Box local = part.rest != nullptr
                          ? deformed_bounds(*part.rest->rigging, pose.deformations.at(part.source))
                          : summaries_.at(part.primitive).bounds;
    const DoubleBox bounds = transformed(local, transform);
    const Box rounded{bounds.min, bounds.max};
    return rounded.grown(2 * greatest_offset_in(rounded, transform[3]));
}

void World::place(const Pose& pose, bool moving) {
    for (auto& [index, material] : keyed_materials_) material = pose.materials.at(index);
    for (Part& part : parts_) {
        if (part.moves != moving) continue;
        if (part.rest != nullptr) {
            part.primitive = &(deformed_[&part] = deform(*part.rest, pose.deformations.at(part.source)));
            summaries_.erase(part.primitive);
        }
        part.steps.clear();
        if (moving) classify(part);
        part.place(transform_of(part, pose), summaries_.at(part.primitive).bounds);
    }
    share_see_through_with_twins(moving);
    lights_ = pose.lights;
    for (Light& light : lights_) light.position -= origin_;
    for (auto& [light, material] : panel_materials_) material.emission = lights_[light].strength;
}

void World::open_shutter(const Exposure& exposure) {
    light_steps_.clear();
    if (exposure.poses.size() == 1) return;
    std::vector<dmat4> transforms(exposure.poses.size());
    for (Part& part : parts_) {
        if (!part.moves) continue;
        std::ranges::transform(exposure.poses, transforms.begin(),
                               [&](const Pose& pose) { return transform_of(part, pose); });
        blur(part, exposure, transforms, summaries_.at(part.primitive).bounds);
    }
    for (std::size_t i = 0; i < lights_.size(); ++i) {
        if (!motion_.lights[i] || is_panel(lights_[i].type)) continue;
        for (const Pose& pose : exposure.poses)
            light_steps_[i].emplace_back(pose.lights[i]).position -= origin_;
    }
}

void World::add_to_layer(RayScene& layer, std::uint32_t id) {
    const Part& part = parts_[id];
    std::vector<std::span<const vec3>> positions;
    std::vector<glm::mat4x3> transforms;
    for (const Part& step : part.steps.empty() ? std::span{&part, 1} : std::span{part.steps}) {
        positions.emplace_back(step.positions);
        transforms.push_back(step.to_world);
    }
    if (!part.instanced) return layer.add_triangles(id, positions, part.primitive->triangles, mask_of(part));
    const bool filtered = mask_of(part) == RayMask::see_through;
    const auto [entry, is_new] = prototypes_.try_emplace({part.primitive, filtered}, device_.sibling());
    if (is_new) {
        entry->second.add_triangles(0, part.primitive->positions, part.primitive->triangles,
                                    filtered ? RayMask::see_through : RayMask::opaque);
        entry->second.commit();
    }
    layer.add_instance(id, entry->second, transforms, mask_of(part));
}

World::Layers World::build_layers(bool moving) {
    Layers layers{device_.sibling(), device_.sibling()};
    for (std::uint32_t id = 0; id < parts_.size(); ++id) {
        const Part& part = parts_[id];
        if (part.moves == moving) add_to_layer(part.unseen ? layers.unseen : layers.seen, id);
    }
    for (std::size_t i = 0; i < lights_.size(); ++i) {
        if (lights_[i].type != LightType::sphere || motion_.lights[i] != moving) continue;
        std::vector<vec4> steps;
        for (const Light& step : steps_of_light(i)) steps.emplace_back(step.position, step.radius);
        if (steps.empty()) steps.emplace_back(lights_[i].position, lights_[i].radius);
        (lights_[i].visible ? layers.seen : layers.unseen).add_sphere(parts_.size() + i, steps);
    }
    if (!moving) {
        shadow_proxies_ = find_shadow_proxies(scene_, parts_);
        std::vector<vec3> corners;
        std::vector<glm::uvec3> triangles;
        for (const ShadowProxy& proxy : shadow_proxies_) {
            triangles.push_back(glm::uvec3{0, 1, 2} + static_cast<unsigned>(corners.size()));
            corners.insert(corners.end(), proxy.corners.begin(), proxy.corners.end());
        }
        layers.seen.add_triangles(parts_.size() + lights_.size(), corners, triangles,
                                  RayMask::shadow_proxies);
    }
    layers.seen.commit();

    layers.unseen.commit();
    return layers;
}

void World::set_pose(const Exposure& exposure) {
    place(exposure.middle(), true);
    open_shutter(exposure);
    if (!still_) still_ = build_layers(false);
    moving_ = build_layers(true);
    seen_.clear();
    unseen_.clear();
    for (const Layers* layers : {&*still_, &*moving_}) {
        if (!layers->seen.empty()) seen_.push_back(&layers->seen);
        if (!layers->unseen.empty()) unseen_.push_back(&layers->unseen);
    }
    mark_overlays();
}

void World::mark_overlays() {
    std::vector<std::atomic<bool>> covered(parts_.size());
    std::vector<std::vector<Box>> boxes(parts_.size());
    tbb::parallel_for(std::size_t{0}, parts_.size(), [&](std::size_t index) {
        const Part& part = parts_[index];
        if (mask_of(part) == RayMask::others || part.unseen) return;
        const std::size_t triangles = part.primitive->triangles.size();
        // A forest's leaves are too many to try, and lie in nothing.
        const std::size_t stride = part.instanced && !part.may_emit() ? 1 + triangles / 4 : 1;
        for (std::uint32_t triangle = 0; triangle < triangles; triangle += stride) {
            const Corners c = part.corners(triangle);
            const vec3 normal = glm::normalize(part.area_normal(c));
            if (!std::isfinite(normal.x)) continue;
            // What it lies in may be much larger, and so rounded more coarsely.
            const float reach = 64 * part.offset(c, vec3{1});
            bool flush = false;
            for (std::uint32_t i = 0; i <= flush_probes / (triangles * stride); ++i) {
                const vec2 w = sample_triangle(sobol(i, mix(triangle, 0)));
                const Ray probe{c[0] + w.x * (c[1] - c[0]) + w.y * (c[2] - c[0]) + reach * normal, -normal, 0,
                                2 * reach};
                const Hit hit = intersect(probe, part.see_through ? RayMask::opaque : RayMask::others);
                if (hit.shape >= parts_.size()) continue;
                covered[hit.shape].store(true, std::memory_order_relaxed);
                flush = true;
            }
            if (!flush) continue;
            Box box = stride > 1 || !part.steps.empty() ? part.bounds : Box{};
            for (const vec3& corner : c) box.extend(corner);
            // A point along a long ray is rounded far more than one on a triangle.
            boxes[index].push_back(box.grown(reach + 0.01F * max_component(box.size())));
        }
    });
    std::vector<Box> all;
    for (std::size_t i = 0; i < parts_.size(); ++i) {
        parts_[i].has_overlay = covered[i];
        all.insert(all.end(), boxes[i].begin(), boxes[i].end());
    }
    overlays_ = BoxFilter{all};
}

Hit World::find_overlay(const Hit& hit, const vec3& direction) const {
    const Surface backing = surface(hit, direction);
    const float reach = flush_offsets * backing.offset;
    const Ray probe{backing.position + reach * backing.normal, -backing.normal, 0, 2 * reach, hit.time};
    Hit found = intersect(probe, backing.part->may_emit() ? RayMask::see_through : RayMask::overlays);
    if (found.shape >= parts_.size()) return {};
    found = facing(found, direction);
    found.distance = hit.distance;
    const Surface cover = surface(found, direction);
    const bool shows = cover.front || cover.part->material->double_sided || cover.part->see_through;
    return shows && glm::dot(cover.normal, backing.normal) > 0.999F ? found : Hit{};
}

void World::prefetch_corners(std::span<const Hit> hits) const {
    for (const Hit& hit : hits) {
        if (hit.shape >= parts_.size()) continue;
        const Part& part = parts_[hit.shape];
        __builtin_prefetch(&part.primitive->triangles[hit.triangle]);
        if (!part.twins.empty()) __builtin_prefetch(&part.twins[hit.triangle]);
    }
    for (const Hit& hit : hits) {
        if (hit.shape >= parts_.size()) continue;
        const Part& part = parts_[hit.shape];
        const Primitive& primitive = *part.primitive;
        const glm::uvec3 corners = primitive.triangles[hit.triangle];
        const auto ask_for = [&](const auto& values) {
            for (int i = 0; i < 3 && !values.empty(); ++i) __builtin_prefetch(&values[corners[i]]);
        };
        ask_for(part.instanced ? primitive.positions : part.positions);
        if (part.plain) continue;
        ask_for(primitive.normals);
        ask_for(primitive.tangents);
        ask_for(primitive.colors);
        if (!primitive.uv_sets.empty()) ask_for(primitive.uv_sets[0]);
    }
}

int World::group_of(std::uint32_t shape) const {
    if (shape >= parts_.size()) return lights_[shape - parts_.size()].group;
    const Part& part = parts_[shape];
    return part.is_panel ? lights_[part.source].group
                         : scene_.instances[part.source].group.value_or(part.material->group);
}

Hit World::next_unseen_lamp(Ray& ray) const {
    Hit hit;
    for (const RayScene* layer : unseen_) layer->intersect(ray, hit);
    if (hit) ray.near = just_past(hit.distance);
    return hit;
}

}  // namespace lamplight
