/// A path in each of its three states: in flight, arrived at a surface, and ready to scatter there.
#pragma once

#include "guiding/light_field.hpp"
#include "materials/shading.hpp"
#include "sampling/sequence.hpp"

namespace lamplight {

/// What a path's random numbers are forked for. Each step has its own.
enum class Use : std::uint32_t {
    pixel,
    lens,
    time,
    coverage,
    shortlist,
    choice,
    light,
    sky,
    roulette,
    lobe,
    direction,
    cache,
    next_step
};

/// How much of a picture is left in a path.
enum class Sharpness : std::uint8_t {
    straight,  ///< It is still on the line of its first ray.
    mirrored,  ///< It has met nothing but mirrors and smooth glass.
    scattered,
};

/// Where the ray in flight was chosen, and how. That decides the weight of any light that it hits.
struct Departure {
    static constexpr std::uint32_t unsampled = ~std::uint32_t{0};

    vec3 origin{0};
    float pdf = 0;
    /// Index into `Wave::weighings`. If no light was sampled there, a hit counts in full.
    std::uint32_t weighing = unsampled;

    bool sampled_lights() const { return weighing != unsampled; }
};

struct Path {
    Ray ray;
    Sequence sequence;
    RayCone cone;
    Color throughput{1};
    Departure departure;
    std::uint32_t sample = 0;  ///< Index into `Wave::sums`.
    float length = 0;
    /// Its part of the sample, until it meets the surface that the sample shows; from then on 0.
    float showing = 1;
    std::int16_t bounces = 0;       ///< Passing through glass is none.
    std::int16_t bounces_left = 0;  ///< Below 0 it only looks for emitters.
    std::int16_t steps = 0;
    Sharpness sharpness = Sharpness::straight;
    Passage passage = Passage::exact;  ///< As for the shadow rays of its last vertex.
    bool submerged = false;            ///< It was refracted into the body that it runs in.

    /// As it leaves a matte surface whose direct light is someone else's business. The emitters that it meets
    /// first go to its sample's direct light, and all that is reflected to its indirect light.
    static Path gathering(const Ray& ray, Sequence sequence, Glass glass) {
        return {.ray = ray,
                .sequence = sequence,
                .cone = {0, RayCone::diffuse_spread},
                .showing = 0,
                .bounces = 1,
                .sharpness = Sharpness::scattered,
                .passage = glass == Glass::clear ? Passage::clear : Passage::exact};
    }
};

struct Arrival {
    Path path;
    Surface surface;
};

/// The lists of the lights that may be visible from a vertex's two origins.
using ListPair = std::array<std::uint32_t, 2>;

struct Vertex {
    /// `shade` gives the `Shading`, which is built in place since it is large.
    template <typename Shade>
    Vertex(const Arrival& arrival, Shade shade)
        : path{arrival.path},
          surface{arrival.surface},
          shading{shade()},
          origin{surface.position + surface.offset * surface.normal} {}

    Path path;
    Surface surface;
    Shading shading;
    vec3 origin;                    ///< Of rays on the viewer's side.
    std::optional<ListPair> lists;  ///< Empty where the proof says nothing.
    const LightField::Cell* cell = nullptr;
    std::uint32_t weighing = Departure::unsampled;
    /// How often a BSDF sample looks for light too, as MIS counts it.
    float bsdf_rate = 1;

    const Bsdf& bsdf() const { return shading.bsdf; }
    /// It is what a pixel or a sensor shows, and so gets more rays, which run close to its neighbours'.
    bool is_primary() const { return path.showing > 0.2F; }
    bool takes_light() const { return path.bounces_left >= 0 && bsdf().is_non_specular(); }

    /// Where lights are sampled from. Off the surface, one that is lit from behind would see its own plane.
    const vec3& eye() const { return bsdf().is_translucent() ? surface.position : origin; }
    vec3 lifted_origin() const { return origin + shading.lift * surface.normal; }
    bool faces(const vec3& direction) const {
        return glm::dot(direction, bsdf().horizon()) > 0 || bsdf().is_translucent();
    }
    bool needs_lift(const vec3& direction) const {
        return shading.lift > 0 && glm::dot(direction, surface.normal) <= 0;
    }
    vec3 origin_towards(const vec3& direction) const {
        return needs_lift(direction) ? lifted_origin() : surface.origin_towards(direction);
    }
    /// Lifting must not carry a ray through something that lies close above the face.
    bool can_leave(const World& world, const vec3& direction) const {
        return !needs_lift(direction) ||
               !world.occluded({origin, surface.normal, 0, shading.lift, surface.time});
    }
    /// Whether a ray in `direction` runs within glass or water.
    bool leads_inside(const vec3& direction) const {
        return bsdf().refracts() ? (glm::dot(direction, surface.normal) < 0) == surface.front
                                 : path.submerged;
    }
};

}  // namespace lamplight
