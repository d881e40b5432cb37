#pragma once

#include <vector>

#include "core/math.hpp"

namespace lamplight {

using glm::dvec4;

enum class Interpolation { step, linear, cubic };

struct Key {
    double frame = 0;
    dvec4 value{0};
    dvec4 slope_in{0};  ///< Change per frame on either side of the key; for cubic tracks.
    dvec4 slope_out{0};
};

/// A value of up to four components that changes over time, and holds still outside its keys.
struct Track {
    std::vector<Key> keys;  ///< At least one, in order of frame.
    Interpolation interpolation = Interpolation::linear;
    bool quaternion = false;  ///< Values are rotations (x, y, z, w); linear then means spherical.

    dvec4 at(double frame) const;
    bool constant() const;
};

/// Sets the slopes of a curve that eases in and out and never overshoots a key (Fritsch and Butland, 1984),
/// so that a door stops at its frame and a strength stays positive.
void smooth(Track& track);

}  // namespace lamplight
