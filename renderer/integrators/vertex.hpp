#pragma once

#include "culling/light_culling.hpp"
#include "guiding/light_field.hpp"
#include "materials/shading.hpp"
#include "sampling/pixel_filter.hpp"

namespace lamplight {

/// What every path of a frame reads.
struct RenderContext {
    const World& world;
    const LightSet& lights;
    const LightCulling* culling;  ///< Null when it is off.
    const RenderSettings& settings;
    const FilterSampler& filter;
    bool audit = false;
    const std::atomic<bool>* stop = nullptr;  ///< As in `Control`.
    const LightField* field = nullptr;        ///< Null if nothing has been learned.
};

/// The dimensions of the sampler that one step of a path uses. Dimension 0 places the pixel sample.
enum class Use : std::uint32_t {
    choice,     ///< Of a light, and of a see-through surface on the way here.
    light,      ///< The point on it.
    direction,  ///< Of the next ray.
    lobe,       ///< And the roulette.
};

// Beyond any that a path uses.
inline constexpr std::uint64_t lens_dimension = 1U << 30;
inline constexpr std::uint64_t time_dimension = lens_dimension + 1;

inline std::uint32_t dimension_of(int step, Use use) {
    return 1 + 4 * step + static_cast<std::uint32_t>(use);
}

/// The lists of the lights that may be visible from a vertex's two origins.
using ListPair = std::array<std::uint32_t, 2>;

/// A point where a path scatters.
struct Vertex {
    Vertex(const Surface& point, const Shading& shading, const vec3& to_viewer)
        : surface{point},
          bsdf{shading.bsdf},
          lift{shading.lift},
          origin{point.position + point.offset * point.normal},
          wo{to_viewer} {}
    /// On a white, matte surface that faces its viewer.
    Vertex(const vec3& position, const vec3& normal)
        : Vertex{{.position = position, .normal = normal}, {{Color{1}, normal}}, normal} {}

    Surface surface;
    Bsdf bsdf;
    float lift;   ///< As in `Shading`.
    vec3 origin;  ///< Of rays on the viewer's side.
    vec3 wo;
    Color throughput{1};
    Color* sum = nullptr;  ///< Where the light that is sampled here goes.
    int lane = 0;
    int step = 0;
    Color* group_sums = nullptr;  ///< The same by light group, if those are kept.
    ListPair lists{};
    const LightField::Cell* cell = nullptr;
    float cached = 0;  ///< The share of its diffuse indirect light that came from a cache.
    /// How often a BSDF sample looks for light too, as MIS counts it.
    float bsdf_rate = 1;
    bool cullable = false;
    bool submerged = false;  ///< The path was refracted into the body that it lies in.

    /// Where lights are sampled from. Off the surface, one that is lit from behind would see its own plane.
    const vec3& eye() const { return bsdf.is_translucent() ? surface.position : origin; }
    vec3 lifted_origin() const { return origin + lift * surface.normal; }
    /// Zero where light from behind counts too.
    vec3 horizon() const { return bsdf.is_translucent() ? vec3{0} : bsdf.horizon(); }
    bool faces(const vec3& direction) const {
        return glm::dot(direction, bsdf.horizon()) > 0 || bsdf.is_translucent();
    }
    bool needs_lift(const vec3& direction) const {
        return lift > 0 && glm::dot(direction, surface.normal) <= 0;
    }
    vec3 origin_towards(const vec3& direction) const {
        return needs_lift(direction) ? lifted_origin() : surface.origin_towards(direction);
    }
    /// Lifting must not carry a ray through something that lies close above the face.
    bool can_leave(const World& world, const vec3& direction) const {
        return !needs_lift(direction) || !world.occluded({origin, surface.normal, 0, lift, surface.time});
    }
    /// Whether a ray in `direction` runs within glass or water.
    bool leads_inside(const vec3& direction) const {
        return bsdf.refracts() ? (glm::dot(direction, surface.normal) < 0) == surface.front : submerged;
    }
};

}  // namespace lamplight
