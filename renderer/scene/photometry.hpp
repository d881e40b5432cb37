#pragma once

#include <vector>

#include "core/math.hpp"

namespace lamplight {

/// A luminaire's intensity by direction, in C-planes about its nadir (type C photometry).
struct Photometry {
    std::vector<float> vertical;  ///< Rising degrees from the nadir. It is dark outside them.
    std::vector<float> planes;    ///< Rising degrees, counter-clockwise from above, from 0 to 360 at least.
    std::vector<float> values;    ///< Plane by plane, relative to the peak.
    float peak = 0;               ///< Candela.
    /// It is dark outside these degrees from the nadir.
    float first_lit = 0;
    float last_lit = 180;

    /// Takes `values` in candela, and fills in the rest.
    void normalize();
    /// For a unit direction with X towards C0, Y towards C90 and Z towards the nadir.
    float at(const vec3& direction) const;
};

}  // namespace lamplight
