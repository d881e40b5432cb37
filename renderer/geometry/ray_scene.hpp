#pragma once

#include <memory>
#include <span>

#include <glm/mat4x3.hpp>

#include "geometry/ray.hpp"

struct RTCSceneTy;
struct RTCDeviceTy;

namespace lamplight {

/// Shapes that rays can be traced against. All use of Embree is behind this class.
class RayScene {
public:
    RayScene();
    /// An empty scene that may hold instances of the scenes that `this` may.
    RayScene sibling() const { return RayScene{device_}; }

    // Each takes one set of values, or one for each of even steps of time. The data is copied.
    void add_triangles(std::uint32_t id, std::span<const std::span<const vec3>> positions,
                       std::span<const glm::uvec3> triangles, RayMask mask);
    void add_triangles(std::uint32_t id, std::span<const vec3> positions,
                       std::span<const glm::uvec3> triangles, RayMask mask) {
        add_triangles(id, {&positions, 1}, triangles, mask);
    }
    /// `prototype` is a committed sibling, without instances of its own.
    void add_instance(std::uint32_t id, const RayScene& prototype, std::span<const glm::mat4x3> to_world,
                      RayMask mask);
    /// A centre and a radius.
    void add_sphere(std::uint32_t id, std::span<const vec4> sphere);

    /// Call once, after adding and before tracing.
    void commit();

    bool empty() const { return triangles_ == 0; }

    /// Replaces `hit` if something is nearer.
    void intersect(const Ray& ray, Hit& hit, RayMask mask = RayMask::surfaces) const;
    bool occluded(const Ray& ray) const;

    /// For up to `packet_size` rays that run close together.
    void intersect(std::span<const Ray> rays, std::span<Hit> hits) const;
    /// A bit for each ray.
    unsigned occluded(std::span<const Ray> rays) const;

private:
    explicit RayScene(std::shared_ptr<RTCDeviceTy> device);

    std::shared_ptr<RTCDeviceTy> device_;
    std::shared_ptr<RTCSceneTy> scene_;
    std::size_t triangles_ = 0;  ///< A sphere or an instance counts as one.
};

/// Flushes denormals to zero on this thread while it lives. Embree is slow without that.
class FlushDenormals {
public:
    FlushDenormals();
    ~FlushDenormals();
    FlushDenormals(const FlushDenormals&) = delete;
    FlushDenormals& operator=(const FlushDenormals&) = delete;

private:
    unsigned saved_ = 0;
};

}  // namespace lamplight
