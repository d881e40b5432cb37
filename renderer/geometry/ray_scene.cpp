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

/// Calls one of Embree's queries, whose options are an argument since version 4 and a context before.
/// No query is ever flagged as coherent: among instances, Embree 3.13's AVX-512 kernel for that never
/// returns.
template <typename... Before, typename Query>
void trace(auto function, Query* query, Before... before) {
#if LAMPLIGHT_EMBREE >= 4
    constexpr bool finds_hits = requires {
        query->hit;
    };
    std::conditional_t<finds_hits, RTCIntersectArguments, RTCOccludedArguments> options;
    if constexpr (finds_hits) {
        rtcInitIntersectArguments(&options);
    } else {
        rtcInitOccludedArguments(&options);
    }
    function(before..., query, &options);
#else
    RTCIntersectContext context;
    rtcInitIntersectContext(&context);
    function(before..., &context, query);
#endif
}

RTCRay to_embree(const Ray& ray) {
    return {ray.origin.x,
            ray.origin.y,
            ray.origin.z,
            ray.near,
            ray.direction.x,
            ray.direction.y,
            ray.direction.z,
            ray.time,
            ray.far,
            ~0U,
            0,
            0};
}

// Embree has kernels for packets of 8 in both AVX2 and AVX-512.
using Packet = RTCRayHit8;
using RayPacket = decltype(Packet::ray);
constexpr std::size_t packet_width = std::extent_v<decltype(RayPacket::tfar)>;

struct alignas(64) Lanes {
    std::array<int, packet_width> valid;
};

/// Takes the first of `rays`, as many as fit.
Lanes pack(std::span<const Ray> rays, RayPacket& packet) {
    Lanes lanes;
    for (std::size_t i = 0; i < packet_width; ++i) {
        const Ray& ray = rays[std::min(i, rays.size() - 1)];
        lanes.valid[i] = i < rays.size() ? -1 : 0;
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
    std::ranges::fill(packet.mask, ~0U);
    std::ranges::fill(packet.flags, 0U);
    return lanes;
}

std::uint32_t shape_of(unsigned instance, unsigned geometry) {
    return instance != RTC_INVALID_GEOMETRY_ID ? instance : geometry;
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
    RTCRayHit query;
    query.ray = to_embree(ray);
    query.ray.mask = static_cast<unsigned>(mask);
    query.ray.tfar = std::min(ray.far, hit.distance);
    query.hit.geomID = query.hit.instID[0] = RTC_INVALID_GEOMETRY_ID;
    trace(rtcIntersect1, &query, scene_.get());
    const RTCHit& found = query.hit;
    if (found.geomID == RTC_INVALID_GEOMETRY_ID) return;
    hit = {
        shape_of(found.instID[0], found.geomID), found.primID, {found.u, found.v}, query.ray.tfar, ray.time};
}

bool RayScene::occluded(const Ray& ray) const {
    RTCRay query = to_embree(ray);
    trace(rtcOccluded1, &query, scene_.get());
    return query.tfar < 0;
}

void RayScene::intersect(std::span<const Ray> rays, std::span<Hit> hits) const {
    while (!rays.empty()) {
        const std::size_t count = std::min(rays.size(), packet_width);
        Packet query;
        const Lanes lanes = pack(rays, query.ray);
        for (std::size_t i = 0; i < count; ++i) query.ray.tfar[i] = std::min(rays[i].far, hits[i].distance);
        std::ranges::fill(query.ray.mask, static_cast<unsigned>(RayMask::surfaces));
        std::ranges::fill(query.hit.geomID, RTC_INVALID_GEOMETRY_ID);
        std::ranges::fill(query.hit.instID[0], RTC_INVALID_GEOMETRY_ID);
        trace(rtcIntersect8, &query, lanes.valid.data(), scene_.get());
        const auto& found = query.hit;
        for (std::size_t i = 0; i < count; ++i) {
            if (found.geomID[i] == RTC_INVALID_GEOMETRY_ID) continue;
            hits[i] = {shape_of(found.instID[0][i], found.geomID[i]),
                       found.primID[i],
                       {found.u[i], found.v[i]},
                       query.ray.tfar[i],
                       rays[i].time};
        }
        rays = rays.subspan(count);
        hits = hits.subspan(count);
    }
}

unsigned RayScene::occluded(std::span<const Ray> rays) const {
    unsigned blocked = 0;
    for (std::size_t first = 0; first < rays.size(); first += packet_width) {
        RayPacket query;
        const Lanes lanes = pack(rays.subspan(first), query);
        trace(rtcOccluded8, &query, lanes.valid.data(), scene_.get());
        for (std::size_t i = first; i < std::min(rays.size(), first + packet_width); ++i)
            blocked |= static_cast<unsigned>(query.tfar[i - first] < 0) << i;
    }
    return blocked;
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
