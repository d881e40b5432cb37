#pragma once

#include "core/control.hpp"
#include "pvs/city.hpp"

namespace lamplight::pvs {

enum class Method { fusion, exact };

struct MapJob {
    std::filesystem::path file;
    CityOptions city;
    Method method = Method::fusion;  ///< `exact` ignores heights.
    double eye_height = 1.7;
    visibility::QuadtreeOptions quadtree;

    std::vector<Rect> cells;  ///< In the file's coordinates. The streets' cells follow these.
    std::optional<std::filesystem::path> streets;
    visibility::StreetOptions street;
    std::size_t section_difference = 20;
};

/// Throws `InputError` before any long work.
Result compute_map_sets(const MapJob& job, const Log& log, const Control& control = {});

}  // namespace lamplight::pvs
