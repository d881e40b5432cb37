#pragma once

#include "integrators/context.hpp"
#include "integrators/wave.hpp"
#include "irradiance/surfels.hpp"

namespace lamplight {

/// How much of a path's light a surfel stands for.
enum class Trust : std::uint8_t {
    nothing,  ///< The path goes on.
    bounced,  ///< Its direct light is too uneven, so the path samples that itself, and then ends.
    whole,
};

/// Ends paths at surfels, without tracing a ray.
class SurfelReader {
public:
    struct Reading {
        std::uint32_t sample;
        std::uint32_t surfel;
        Color weight;  ///< From the surfel's irradiance over pi to the sample's radiance.
        std::int16_t bounces;
        std::int16_t bounces_left;
        Trust trust;
    };

    /// `trusts` is by surfel.
    SurfelReader(const Scene& scene, const Surfels& surfels, std::span<const Trust> trusts)
        : scene_{scene}, surfels_{surfels}, trusts_{trusts} {}

    /// Takes from the wave's arrivals what their surfels stand for. An arrival that goes on near a surfel
    /// gives a reading too, with no trust. They are valid until the next call.
    std::span<const Reading> read(Wave& wave);

private:
    void find_surfels(std::span<const Arrival> arrivals);

    const Scene& scene_;
    const Surfels& surfels_;
    std::span<const Trust> trusts_;
    std::vector<vec3> origins_;
    std::vector<std::uint32_t> cells_;
    std::vector<std::uint32_t> found_;
    std::vector<Reading> readings_;
};

}  // namespace lamplight
