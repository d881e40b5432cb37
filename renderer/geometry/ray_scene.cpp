#include "geometry/ray_scene.hpp"

#include <cstring>
#include <stdexcept>

#if LAMPLIGHT_EMBREE >= 4
#include <embree4/rtcore.h>
#else
#include <embree3/rtcore.h>
#endif
#include <fmt/format.h>
#include <tbb/task_arena.h>

#ifdef __SSE2__
#include <pmmintrin.h>
#endif

#include "core/error.hpp"
#include "simd/dispatch.hpp"

namespace lamplight {
namespace {

/// Up to this many triangles, long ones are split, which speeds up rays among walls and floors. That
/// builder's result depends on timing, so it gets one thread.
constexpr std::size_t spatial_split_limit = 200'000;

void check(RTCDevice device) {
    const RTCError error = rtcGetDeviceError(device);
    if (error == RTC_ERROR_OUT_OF_MEMORY) throw std::bad_alloc{};
    if (error != RTC_ERROR_NONE)
        throw std::runtime_error{fmt::format("Embree failed with error {}", int{error})};
}

std::shared_ptr<RTCDeviceTy> new_device() {
    const std::string_view isa = simd::requested_isa_name();
    if (!isa.empty() && !simd::requested_isa())
        throw InputError{fmt::format(
            R"(LAMPLIGHT_ISA: this processor has no "{}"; choose from {}, or unset it)", isa,
            fmt::join(std::span{simd::isa_names}.first(static_cast<int>(simd::best_isa()) + 1), ", "))};
    RTCDevice device = rtcNewDevice(isa.empty() ? nullptr : fmt::format("max_isa={}", isa).c_str());
    if (device == nullptr) throw std::runtime_error{"Embree cannot start on this machine"};
    return {device, rtcReleaseDevice};
}

/// Embree's own buffers have the padding that its vector loads need.
template <typename T>
void fill_buffer(RTCDevice device, RTCGeometry geometry, RTCBufferType type, RTCFormat format,
                 std::span<const T> items, unsigned step = 0) {
    void* buffer = rtcSetNewGeometryBuffer(geometry, type, step, format, sizeof(T), items.size());
    check(device);
    std::memcpy(buffer, items.data(), items.size_bytes());
}

void attach(RTCScene scene, RTCGeometry geometry, std::uint32_t id, RayMask mask) {
    rtcSetGeometryMask(geometry, static_cast<unsigned>(mask));
    rtcCommitGeometry(geometry);
    rtcAttachGeometryByID(scene, geometry, id);
    rtcReleaseGeometry(geometry);
}

std::uint32_t shape_of(unsigned instance, unsigned geometry) {
    return instance != RTC_INVALID_GEOMETRY_ID ? instance : geometry;
}

#if LAMPLIGHT_EMBREE >= 4
using EmbreeContext = RTCRayQueryContext;
#else
using EmbreeContext = RTCIntersectContext;
#endif

/// Some rays on their way through Embree, which hands this back to `ask_filter`. No query is ever flagged as
/// coherent: among instances, Embree 3.13's AVX-512 kernel for that never returns.
struct Query : EmbreeContext {
    explicit Query(std::span<const Ray> batch = {}, const HitFilter* hit_filter = nullptr)
        : rays{batch}, stops{hit_filter} {
#if LAMPLIGHT_EMBREE >= 4
        rtcInitRayQueryContext(this);
#else
        rtcInitIntersectContext(this);
#endif
    }

    /// Calls one of Embree's functions, whose options come last since version 4.
    template <typename... Before, typename Rays>
    void trace(auto function, Rays& traced, Before... before) {
#if LAMPLIGHT_EMBREE >= 4
        constexpr bool finds_hits = requires {
            traced.hit;
        };
        std::conditional_t<finds_hits, RTCIntersectArguments, RTCOccludedArguments> options;
        if constexpr (finds_hits) {
            rtcInitIntersectArguments(&options);
        } else {
            rtcInitOccludedArguments(&options);
        }
        options.context = this;
        function(before..., &traced, &options);
#else
        function(before..., this, &traced);
#endif
        if (error) std::rethrow_exception(error);
    }

    std::span<const Ray> rays;
    const HitFilter* stops;
    std::exception_ptr error;  ///< The filter's, which must not unwind through Embree.
};

void ask_filter(const RTCFilterFunctionNArguments* arguments) {
    auto& query = *static_cast<Query*>(const_cast<EmbreeContext*>(arguments->context));
    if (query.stops == nullptr) return;
    const unsigned lanes = arguments->N;
    RTCHitN* const found = arguments->hit;
    for (unsigned i = 0; i < lanes; ++i) {
        if (arguments->valid[i] == 0) continue;
        const unsigned ray = RTCRayN_id(arguments->ray, lanes, i);
        const Hit hit{shape_of(RTCHitN_instID(found, lanes, i, 0), RTCHitN_geomID(found, lanes, i)),
                      RTCHitN_primID(found, lanes, i),
                      {RTCHitN_u(found, lanes, i), RTCHitN_v(found, lanes, i)},
                      RTCRayN_tfar(arguments->ray, lanes, i),
                      query.rays[ray].time};
        try {
            if (!(*query.stops)(ray, hit)) arguments->valid[i] = 0;
        } catch (...) {
            query.error = std::current_exception();
        }
    }
}

RTCRay to_embree(const Ray& ray, RayMask mask, unsigned id = 0) {
    return {ray.origin.x,
            ray.origin.y,
            ray.origin.z,
            ray.near,
            ray.direction.x,
            ray.direction.y,
            ray.direction.z,
            ray.time,
            ray.far,
            static_cast<unsigned>(mask),
            id,
            0};
}

void intersect_one(RTCScene scene, Query& query, const Ray& ray, unsigned id, RayMask mask, Hit& hit) {
    RTCRayHit traced;
    traced.ray = to_embree(ray, mask, id);
    traced.ray.tfar = std::min(ray.far, hit.distance);
    traced.hit.geomID = traced.hit.instID[0] = RTC_INVALID_GEOMETRY_ID;
    query.trace(rtcIntersect1, traced, scene);
    const RTCHit& found = traced.hit;
    if (found.geomID == RTC_INVALID_GEOMETRY_ID) return;
    hit = {
        shape_of(found.instID[0], found.geomID), found.primID, {found.u, found.v}, traced.ray.tfar, ray.time};
}

bool occlude_one(RTCScene scene, Query& query, RTCRay ray) {
    query.trace(rtcOccluded1, ray, scene);
    return ray.tfar < 0;
}

/// Embree has kernels for this width in both AVX2 and AVX-512.
constexpr std::size_t packet_width = 8;
struct alignas(32) Lanes {
    std::array<int, packet_width> valid;
};

/// Takes as many rays from `first` on as fit.
Lanes pack(std::span<const Ray> rays, std::size_t first, RayMask mask, RTCRay8& packet) {
    Lanes lanes;
    for (std::size_t i = 0; i < packet_width; ++i) {
        packet.id[i] = std::min(first + i, rays.size() - 1);
        const Ray& ray = rays[packet.id[i]];
        lanes.valid[i] = first + i < rays.size() ? -1 : 0;
        packet.org_x[i] = ray.origin.x;
        packet.org_y[i] = ray.origin.y;
        packet.org_z[i] = ray.origin.z;
        packet.dir_x[i] = ray.direction.x;
        packet.dir_y[i] = ray.direction.y;
        packet.dir_z[i] = ray.direction.z;
        packet.tnear[i] = ray.near;
        packet.tfar[i] = ray.far;
        packet.time[i] = ray.time;
    }
    std::ranges::fill(packet.mask, static_cast<unsigned>(mask));
    std::ranges::fill(packet.flags, 0U);
    return lanes;
}

}  // namespace

RayScene::RayScene() : RayScene{new_device()} {}

RayScene::RayScene(std::shared_ptr<RTCDeviceTy> device)
    : device_{std::move(device)}, scene_{rtcNewScene(device_.get()), rtcReleaseScene} {
    // Watertight: a ray that slipped between two triangles would see a light that was proven hidden.
    rtcSetSceneFlags(scene_.get(), RTC_SCENE_FLAG_ROBUST);
}

void RayScene::add_triangles(std::uint32_t id, std::span<const std::span<const vec3>> positions,
                             std::span<const glm::uvec3> triangles, RayMask mask) {
    if (triangles.empty()) return;
    RTCGeometry geometry = rtcNewGeometry(device_.get(), RTC_GEOMETRY_TYPE_TRIANGLE);
    rtcSetGeometryTimeStepCount(geometry, positions.size());
    for (unsigned step = 0; step < positions.size(); ++step)
        fill_buffer(device_.get(), geometry, RTC_BUFFER_TYPE_VERTEX, RTC_FORMAT_FLOAT3, positions[step],
                    step);
    fill_buffer(device_.get(), geometry, RTC_BUFFER_TYPE_INDEX, RTC_FORMAT_UINT3, triangles);
    if ((static_cast<unsigned>(mask) & static_cast<unsigned>(RayMask::see_through)) != 0) {
        rtcSetGeometryIntersectFilterFunction(geometry, ask_filter);
        rtcSetGeometryOccludedFilterFunction(geometry, ask_filter);
    }
    attach(scene_.get(), geometry, id, mask);
    triangles_ += triangles.size();
}

void RayScene::add_instance(std::uint32_t id, const RayScene& prototype,
                            std::span<const glm::mat4x3> to_world, RayMask mask) {
    RTCGeometry geometry = rtcNewGeometry(device_.get(), RTC_GEOMETRY_TYPE_INSTANCE);
    rtcSetGeometryInstancedScene(geometry, prototype.scene_.get());
    rtcSetGeometryTimeStepCount(geometry, to_world.size());
    for (unsigned step = 0; step < to_world.size(); ++step)
        rtcSetGeometryTransform(geometry, step, RTC_FORMAT_FLOAT3X4_COLUMN_MAJOR, &to_world[step]);
    attach(scene_.get(), geometry, id, mask);
    ++triangles_;
}

void RayScene::add_sphere(std::uint32_t id, std::span<const vec4> sphere) {
    RTCGeometry geometry = rtcNewGeometry(device_.get(), RTC_GEOMETRY_TYPE_SPHERE_POINT);
    rtcSetGeometryTimeStepCount(geometry, sphere.size());
    for (unsigned step = 0; step < sphere.size(); ++step)
        fill_buffer(device_.get(), geometry, RTC_BUFFER_TYPE_VERTEX, RTC_FORMAT_FLOAT4,
                    sphere.subspan(step, 1), step);
    attach(scene_.get(), geometry, id, RayMask::emitters);
    ++triangles_;
}

void RayScene::commit() {
    if (triangles_ <= spatial_split_limit) {
        rtcSetSceneBuildQuality(scene_.get(), RTC_BUILD_QUALITY_HIGH);
        tbb::task_arena{1}.execute([&] { rtcCommitScene(scene_.get()); });
    } else {
        rtcCommitScene(scene_.get());
    }
    check(device_.get());
}

void RayScene::intersect(const Ray& ray, Hit& hit, RayMask mask) const {
    Query query;
    intersect_one(scene_.get(), query, ray, 0, mask, hit);
}

void RayScene::intersect(std::span<const Ray> rays, std::span<Hit> hits, Traversal traversal,
                         const HitFilter* filter) const {
    Query query{rays, filter};
    const RayMask mask = filter != nullptr ? RayMask::surfaces : RayMask::opaque;
    if (traversal == Traversal::single) {
        for (unsigned i = 0; i < rays.size(); ++i)
            intersect_one(scene_.get(), query, rays[i], i, mask, hits[i]);
        return;
    }
    for (std::size_t first = 0; first < rays.size(); first += packet_width) {
        const std::size_t count = std::min(rays.size() - first, packet_width);
        RTCRayHit8 packet;
        const Lanes lanes = pack(rays, first, mask, packet.ray);
        for (std::size_t i = 0; i < count; ++i)
            packet.ray.tfar[i] = std::min(packet.ray.tfar[i], hits[first + i].distance);
        std::ranges::fill(packet.hit.geomID, RTC_INVALID_GEOMETRY_ID);
        std::ranges::fill(packet.hit.instID[0], RTC_INVALID_GEOMETRY_ID);
        query.trace(rtcIntersect8, packet, lanes.valid.data(), scene_.get());
        const RTCHit8& found = packet.hit;
        for (std::size_t i = 0; i < count; ++i) {
            if (found.geomID[i] == RTC_INVALID_GEOMETRY_ID) continue;
            hits[first + i] = {shape_of(found.instID[0][i], found.geomID[i]),
                               found.primID[i],
                               {found.u[i], found.v[i]},
                               packet.ray.tfar[i],
                               rays[first + i].time};
        }
    }
}

bool RayScene::occluded(const Ray& ray) const {
    Query query;
    return occlude_one(scene_.get(), query, to_embree(ray, RayMask::blockers));
}

void RayScene::occlude(std::span<const Ray> rays, std::span<std::uint8_t> blocked, Traversal traversal,
                       const HitFilter* filter) const {
    Query query{rays, filter};
    const RayMask mask = filter != nullptr ? RayMask::all : RayMask::blockers;
    if (traversal == Traversal::single) {
        for (unsigned i = 0; i < rays.size(); ++i)
            blocked[i] =
                blocked[i] != 0 || occlude_one(scene_.get(), query, to_embree(rays[i], mask, i)) ? 1 : 0;
        return;
    }
    for (std::size_t first = 0; first < rays.size(); first += packet_width) {
        const std::size_t count = std::min(rays.size() - first, packet_width);
        RTCRay8 packet;
        Lanes lanes = pack(rays, first, mask, packet);
        for (std::size_t i = 0; i < count; ++i) lanes.valid[i] = blocked[first + i] != 0 ? 0 : -1;
        query.trace(rtcOccluded8, packet, lanes.valid.data(), scene_.get());
        for (std::size_t i = 0; i < count; ++i) blocked[first + i] |= packet.tfar[i] < 0 ? 1 : 0;
    }
}

#ifdef __SSE2__
FlushDenormals::FlushDenormals() : saved_{_mm_getcsr()} {
    _mm_setcsr(saved_ | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
}

FlushDenormals::~FlushDenormals() {
    _mm_setcsr(saved_);
}
#else
FlushDenormals::FlushDenormals() = default;
FlushDenormals::~FlushDenormals() = default;
#endif

}  // namespace lamplight
