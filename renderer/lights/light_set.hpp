#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <variant>

#include "geometry/world.hpp"
#include "lights/analytic_lights.hpp"
#include "lights/environment.hpp"
#include "lights/light_table.hpp"
#include "lights/light_tree.hpp"
#include "lights/mesh_light.hpp"
#include "lights/portals.hpp"

namespace lamplight {

/// What a ray finds on the surface that it hits.
struct Emission {
    Color radiance{0};
    std::uint32_t light = 0;
    float pdf = 0;  ///< Of that light's giving this sample; 0 if it is no light.
    int group = 0;
};

/// Every light of a world. Local lights come first: those that stay put, in spatial order, then those
/// that move. Suns follow. The order depends on no light's colour or strength, and on no frame.
class LightSet {
public:
    explicit LightSet(const World& world);
    LightSet(const LightSet&) = delete;
    LightSet& operator=(const LightSet&) = delete;

    /// Follows the world to its present pose.
    void update();

    std::uint32_t size() const { return sources_.size(); }
    std::uint32_t local_count() const { return locals_.size(); }
    std::uint32_t still_count() const { return still_count_; }
    bool moves(std::uint32_t light) const { return sources_[light].moves; }
    std::string name(std::uint32_t light) const;
    /// As `Light::visible`.
    bool is_visible(std::uint32_t light) const {
        return analytic(light) == nullptr || analytic(light)->visible;
    }
    /// Null for a piece of an emissive mesh.
    const Light* analytic(std::uint32_t light) const { return analytic(sources_[light]); }
    Color strength(std::uint32_t light) const {
        return analytic(light) != nullptr ? analytic(light)->strength
                                          : world_.parts()[sources_[light].shape].material->emission;
    }

    LightSample sample(std::uint32_t light, const vec3& from, vec2 u, float time = mid_shutter) const {
        LAMPLIGHT_ASSERT(light < local_count());
        return std::visit(
            [&](const auto& local) {
                if constexpr (requires { local.sample(from, u, time); }) {
                    return local.sample(from, u, time);
                } else {
                    return local.sample(from, u);
                }
            },
            locals_[light]);
    }

    /// For a ray from `from` that hit `surface`, or the sphere light `hit.shape`.
    Emission emission(const Surface& surface, const Ray& ray, const vec3& from) const;
    Emission sphere_emission(const Hit& hit, const Ray& ray, const vec3& from) const;

    int group_of(std::uint32_t light) const { return world_.group_of(sources_[light].shape); }

    /// Bits for the lights among eight that have a profile. Empty if no light has.
    std::span<const std::uint8_t> profiled() const { return profiled_; }
    /// What the profile makes of a light's weight at a point. Never 0.
    float beam_weight(std::uint32_t light, const vec3& point) const;

    std::span<const LightSummary> summaries() const { return summaries_; }
    std::span<const LightGroup> groups() const { return groups_; }
    /// Each is built when it is first asked for.
    const LightTree& tree(LightTree::Order order = LightTree::Order::free) const;
    /// Every local light.
    LightList all() const { return all_; }
    std::span<const Sun> suns() const { return suns_; }
    const Environment& environment() const { return environment_; }
    const Portals& portals() const { return portals_; }
    void set_portals(std::vector<Portal> portals) { portals_ = Portals{std::move(portals)}; }
    /// The environment's image and the portals each give one sample. This is the sum of their densities.
    float sky_pdf(const vec3& from, const vec3& direction) const {
        return environment_.pdf(direction) + portals_.pdf(from, direction);
    }

    /// Sampling the lights finds all direct light well, even without the BSDF's samples.
    bool are_simple() const { return simple_; }

private:
    using Local = std::variant<MeshLight, SphereLight, PointLight, BlurredLight>;

    struct Source {
        std::uint32_t shape;  ///< As in a `Hit`; analytic lights follow the parts.
        std::uint32_t piece = 0;
        bool moves = false;
    };

    void find_sources();
    Local make_local(const Source& source) const;
    std::span<const Light> steps_of(std::uint32_t shape) const;
    const Light* analytic(const Source& source) const;

    const World& world_;
    std::map<std::pair<const Primitive*, const Material*>, EmissivePieces> pieces_;
    std::vector<const EmissivePieces*> pieces_of_part_;
    std::vector<Source> sources_;
    std::vector<std::vector<std::uint32_t>> lights_of_shape_;  ///< By piece.
    std::uint32_t still_count_ = 0;

    std::vector<Local> locals_;
    std::vector<LightSummary> summaries_;
    std::vector<LightGroup> groups_;
    std::vector<LightList::value_type> all_;
    struct LazyTree {
        std::once_flag built;
        LightTree tree;
    };
    std::unique_ptr<std::array<LazyTree, 2>> trees_;
    std::vector<Sun> suns_;
    std::vector<std::uint8_t> profiled_;
    Environment environment_;
    Portals portals_;
    bool simple_ = true;
};

}  // namespace lamplight
