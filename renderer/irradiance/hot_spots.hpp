#pragma once

#include "irradiance/hemisphere.hpp"
#include "lights/light_set.hpp"

namespace lamplight {

/// Where each light is concentrated on a surface: under a narrow spot, or on the wall beside a lamp.
/// Such a place can light a whole room, yet be too small for a hemisphere's strata to hit reliably.
class HotSpots {
public:
    HotSpots(const World& world, const LightSet& lights);

    /// Cones around the brightest of those that can be seen from `origin`.
    std::vector<GuideCone> cones(const vec3& origin, const vec3& normal) const;

private:
    struct Spot {
        vec3 center;
        float radius;
        float flux;
    };

    void add_spots(const LightBounds& light);
    float visible_share(const vec3& origin, const Spot& spot, const GuideCone& cone) const;

    const World& world_;
    std::vector<Spot> spots_;
};

}  // namespace lamplight
