#pragma once

#include "irradiance/gathering.hpp"

namespace lamplight {

/// The frozen light of the surfels in one frame: irradiance over pi.
class SurfelLight {
public:
    struct Light {
        Color direct{0};
        Color bounced{0};
    };

    /// Passes the light along the links in rounds, each of which adds a bounce. No ray is traced, so many
    /// bounces cost little more than one.
    SurfelLight(const Gathering& gathering, std::size_t groups, int bounces);

    const Light& of(std::uint32_t surfel, std::size_t group) const {
        return lights_[surfel * groups_ + group];
    }
    /// The part of the bounced light that a path with so many bounces left would have found.
    float share_within(int bounces_left) const {
        return shares_[std::min<std::size_t>(bounces_left, shares_.size() - 1)];
    }

    std::vector<Trust> trusts;  ///< By surfel.

private:
    std::size_t groups_;
    std::vector<Light> lights_;
    std::vector<float> shares_{0};
};

}  // namespace lamplight
