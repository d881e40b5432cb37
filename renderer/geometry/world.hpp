#pragma once

#include <deque>
#include <map>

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

    /// The nearest surface, see-through surfaces aside.
    Hit intersect(const Ray& ray) const {
        Hit hit;
        for (const RayScene* layer : opaque_) layer->intersect(ray, hit);
        return hit;
    }
    void intersect(std::span<const Ray> rays, std::span<Hit> hits) const {
        std::ranges::fill(hits, Hit{});
        for (const RayScene* layer : opaque_) layer->intersect(rays, hits);
    }
    bool occluded(const Ray& ray) const {
        return std::ranges::any_of(opaque_, [&](const RayScene* layer) { return layer->occluded(ray); });
    }
    unsigned occluded(std::span<const Ray> rays) const {
        unsigned blocked = 0;
        for (const RayScene* layer : opaque_) blocked |= layer->occluded(rays);
        return blocked;
    }

    /// Of the surfaces that lie in one another at `hit`, the one that the ray is meant to meet: the face that
    /// looks its way, or an emitter that shines on it. Rounding would let any win.
    Hit resolve(Hit hit, const vec3& direction) const {
        if (hit.shape >= parts_.size()) return hit;
        if (!parts_[hit.shape].twins.empty()) hit = facing_twin(hit, direction);
        return parts_[hit.shape].backs_lamp ? find_flush_lamp(hit, direction) : hit;
    }

    bool has_see_through() const { return !see_through_.empty(); }
    /// The nearest see-through surface. Moves `ray.near` past it.
    Hit next_see_through(Ray& ray) const;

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
                hit.time};
    }

private:
    /// What the instances of a primitive have in common.
    struct Summary {
        Box bounds;
        bool flat = false;
    };
    struct Layers {
        RayScene opaque;
        RayScene see_through;
        RayScene unseen;
    };

    void add_part(Part part);
    void classify(Part& part);
    void pair_twins();
    void share_see_through_with_twins(bool moving);
    Hit facing_twin(const Hit& hit, const vec3& direction) const;
    const Summary& summarize(const Primitive& primitive);
    void secure_precision(const Pose& pose, const dvec3& camera);
    void mark_lamp_backings();
    Hit find_flush_lamp(const Hit& hit, const vec3& direction) const;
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

    RayScene device_;
    std::map<const Primitive*, RayScene> prototypes_;
    std::optional<Layers> still_;
    std::optional<Layers> moving_;
    std::vector<const RayScene*> opaque_;  ///< The layers that hold anything.
    std::vector<const RayScene*> see_through_;
    std::vector<const RayScene*> unseen_;
};

}  // namespace lamplight
