#pragma once

#include <string>

#include "lamplight/visibility/map.hpp"

namespace lamplight::pvs {

using visibility::Footprint;
using visibility::Polyline;
using visibility::Rect;
using visibility::VisibleSet;

struct ObjectId {
    std::string text;
    bool is_number = false;  ///< In the input, and so in the output too.
};

struct Object {
    ObjectId id;
    Footprint footprint;  ///< For the plot: in metres, seen from above.
};

struct Cell {
    std::vector<double> bounds;  ///< In the input's coordinates: the minimum, then the maximum.
    Rect ground;                 ///< For the plot, like `Object::footprint`.
    VisibleSet visible;
    std::optional<int> frame;
};

/// Potentially visible sets, from a map or a scene.
struct Result {
    std::vector<Object> objects;
    std::vector<Cell> cells;
    std::vector<visibility::Section> sections;
};

/// One object, cell or section a line.
std::string result_json(const Result& result);

/// A plan of all objects, cells and sections, which shows what the cell `shown` may see.
std::string result_svg(const Result& result, std::size_t shown);

}  // namespace lamplight::pvs
