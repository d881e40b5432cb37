#pragma once

#include <vector>

#include "pvs/result.hpp"

namespace lamplight::pvs {

/// Points that say that the outline around them is not solid: they lie in its parts, or on a way through it.
class Markers {
public:
    void add_inside(const Footprint& part);
    void add_along(const Footprint& way);

    /// Call it after adding, and before asking.
    void sort();
    bool lie_in(const Footprint& outline) const;

private:
    std::vector<glm::dvec2> points_;
};

Rect bounds_of(const Footprint& footprint);

}  // namespace lamplight::pvs
