#pragma once

#include <functional>
#include <memory>
#include <span>

#include <glm/mat4x3.hpp>

#include "geometry/ray.hpp"

struct RTCSceneTy;
struct RTCDeviceTy;

namespace lamplight {

/// Whether a see-through shape stops the ray with this index. It is asked in no particular order, and may be
/// asked twice.
using HitFilter = std::function<bool(std::size_t ray, const Hit&)>;

/// Shapes that rays can be traced against. All use of Embree is behind this class.
class RayScene {
public:
    RayScene();
    /// An empty scene that may hold instances of the scenes that `this` may.
    RayScene sibling() const { return RayScene{device_}; }

    // Each takes one set of values, or one for each of even steps of time. The data is copied.
    // Only triangles whose mask includes `RayMask::see_through` go through a `HitFilter`.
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
    void intersect(const Ray& ray, Hit& hit, RayMask mask = RayMask::opaque) const;
    /// The same for each ray. See-through shapes count only with a `filter`, here and below.
    void intersect(std::span<const Ray> rays, std::span<Hit> hits, Traversal traversal,
                   const HitFilter* filter = nullptr) const;

    bool occluded(const Ray& ray) const;
    /// Sets `blocked` for each ray that is. It does not trace those for which it is set already.
    void occlude(std::span<const Ray> rays, std::span<std::uint8_t> blocked, Traversal traversal,
                 const HitFilter* filter = nullptr) const;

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
