#pragma once

#include <deque>
#include <map>

#include "geometry/box_filter.hpp"
#include "geometry/part.hpp"
#include "geometry/ray_scene.hpp"
#include "geometry/shadow_proxies.hpp"
#include "scene/pose.hpp"
#include "scene/shapes.hpp"

namespace lamplight {

/// A point on a part.
struct Surface {
    const Part* part;
    std::uint32_t triangle;
    vec2 weights;
    vec3 position;
    vec3 normal;  ///< Of the triangle, on the side that the ray came from.
    float offset;
    bool front;
    float time = mid_shutter;
    float area = 0;  ///< Of the triangle.

    /// Where rays in `direction` start.
    vec3 origin_towards(const vec3& direction) const {
        return position + (glm::dot(direction, normal) >= 0 ? offset : -offset) * normal;
    }
};

/// The scene at one frame, ready for rays. Its origin is moved near the geometry, to keep floats precise.
/// A hit's shape is a part, or else the sphere light `shape - parts().size()`.
class World {
public:
    /// Precision is best about where that camera is in the first frame.
    World(const Scene& scene, Glass glass, int camera = 0);
    explicit World(const Scene& scene) : World{scene, scene.settings.glass} {}
    World(const World&) = delete;
    World& operator=(const World&) = delete;

    /// Builds the structures for tracing on the first call, and later only those of what moves.
    void set_pose(const Exposure& exposure);
    /// By the shutter of the world's camera.
    Exposure exposure_at(int frame) const { return lamplight::exposure_at(scene_, frame, shutter_); }

    const Scene& scene() const { return scene_; }
    const Motion& motion() const { return motion_; }
    const dvec3& origin() const { return origin_; }
    std::span<const Part> parts() const { return parts_; }
    std::span<const Light> lights() const { return lights_; }  ///< Relative to `origin`.
    /// One of them at each step of the exposure. Empty if it stands still.
    std::span<const Light> steps_of_light(std::size_t index) const {
        const auto found = light_steps_.find(index);
        return found == light_steps_.end() ? std::span<const Light>{} : found->second;
    }
    /// Of the light that a hit's shape gives.
    int group_of(std::uint32_t shape) const;
    std::span<const ShadowProxy> shadow_proxies() const { return shadow_proxies_; }  ///< Once it is posed.
    std::uint64_t triangle_count() const { return triangle_count_; }
    /// Where `part` is in another pose.
    Box bounds_in(const Part& part, const Pose& pose) const;

    /// These four are as in `RayScene`.
    Hit intersect(const Ray& ray, RayMask mask = RayMask::opaque) const {
        Hit hit;
        for (const RayScene* layer : seen_) layer->intersect(ray, hit, mask);
        return hit;
    }
    void intersect(std::span<const Ray> rays, std::span<Hit> hits, Traversal traversal,
                   const HitFilter* filter = nullptr) const {
        std::ranges::fill(hits, Hit{});
        for (const RayScene* layer : seen_) layer->intersect(rays, hits, traversal, filter);
    }
    bool occluded(const Ray& ray) const {
        return std::ranges::any_of(seen_, [&](const RayScene* layer) { return layer->occluded(ray); });
    }
    void occlude(std::span<const Ray> rays, std::span<std::uint8_t> blocked, Traversal traversal,
                 const HitFilter* filter = nullptr) const {
        for (const RayScene* layer : seen_) layer->occlude(rays, blocked, traversal, filter);
    }

    /// Whether the triangle is the one of two back to back that looks away from a ray in `direction`.
    bool is_averted_twin(const Hit& hit, const vec3& direction) const;
    /// That triangle's other face, or else `hit`. Rounding would let either win.
    Hit facing(const Hit& hit, const vec3& direction) const {
        return parts_[hit.shape].twins.empty() ? hit : facing_twin(hit, direction);
    }
    /// A lamp that shines on the ray, or a decal, that lies in the opaque surface at `hit`, and so should win
    /// over it. Empty if there is none.
    Hit overlay(const Hit& hit, const Ray& ray) const {
        const bool near_one =
            parts_[hit.shape].has_overlay && overlays_.may_hold(ray.origin + hit.distance * ray.direction);
        return near_one ? find_overlay(hit, ray.direction) : Hit{};
    }

    /// Asks for the vertices of the triangles, so that the waits for them overlap.
    void prefetch_corners(std::span<const Hit> hits) const;

    bool has_unseen_lamps() const { return !unseen_.empty(); }
    /// The nearest light that is not `Light::visible`. Moves `ray.near` past it.
    Hit next_unseen_lamp(Ray& ray) const;

    [[gnu::always_inline]] Surface surface(const Hit& hit, const vec3& direction) const {
        const Part& part = parts_[hit.shape];
        const Corners c = part.corners(hit.triangle, hit.time);
        // Culling is proven for points on the triangle only, and Embree's weights can stray off it.
        const float u = std::clamp(hit.weights.x, 0.0F, 1.0F);
        const float v = std::clamp(hit.weights.y, 0.0F, 1 - u);
        const vec3 area_normal = part.area_normal(c);
        const float length = glm::length(area_normal);
        const vec3 normal = length > 0 ? area_normal * (1 / length) : -direction;
        const bool front = glm::dot(normal, direction) < 0;
        return {&part,
                hit.triangle,
                {u, v},
                c[0] + (u * (c[1] - c[0]) + v * (c[2] - c[0])),
                front ? normal : -normal,
                part.offset(c, normal),
                front,
                hit.time,
                length / 2};
    }

private:
    /// What the instances of a primitive have in common.
    struct Summary {
        Box bounds;
        bool flat = false;
    };
    struct Layers {
        RayScene seen;
        RayScene unseen;  ///< The lights that are not `Light::visible`.
    };

    void add_part(Part part);
    void classify(Part& part);
    void pair_twins();
    void share_see_through_with_twins(bool moving);
    Hit facing_twin(const Hit& hit, const vec3& direction) const;
    const Summary& summarize(const Primitive& primitive);
    void secure_precision(const Pose& pose, const dvec3& camera);
    void mark_overlays();
    Hit find_overlay(const Hit& hit, const vec3& direction) const;
    dmat4 transform_of(const Part& part, const Pose& pose) const;
    void place(const Pose& pose, bool moving);
    void open_shutter(const Exposure& exposure);
    void add_to_layer(RayScene& layer, std::uint32_t id);
    Layers build_layers(bool moving);

    const Scene& scene_;
    Motion motion_;
    dvec3 origin_{0};
    Glass glass_;
    float shutter_;
    std::uint64_t triangle_count_ = 0;
    std::deque<Primitive> refined_;
    std::map<const Part*, Primitive> deformed_;
    std::map<int, Material> keyed_materials_;
    std::deque<std::vector<std::vector<Twin>>> twins_;
    Primitive unit_rect_ = make_unit_rect();
    Primitive unit_disk_ = make_unit_disk();
    std::map<std::size_t, Material> panel_materials_;  ///< By light.
    std::map<const Primitive*, Summary> summaries_;
    std::vector<Part> parts_;
    std::vector<Light> lights_;
    std::map<std::size_t, std::vector<Light>> light_steps_;
    std::vector<ShadowProxy> shadow_proxies_;

    BoxFilter overlays_;
    RayScene device_;
    std::map<std::pair<const Primitive*, bool>, RayScene>
        prototypes_;  ///< Also by whether it is see-through.
    std::optional<Layers> still_;
    std::optional<Layers> moving_;
    std::vector<const RayScene*> seen_;  ///< The layers that hold anything.
    std::vector<const RayScene*> unseen_;
};

}  // namespace lamplight
