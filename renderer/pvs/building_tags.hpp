/// What OpenStreetMap's and Overture's tags say about a building's height, and about whether one can see
/// under it.
#pragma once

#include "pvs/geojson.hpp"

namespace lamplight::pvs {

/// In metres: "12", "12.5 m", "40 ft", "12'6\"" and the like. Empty if it is unclear or negative.
std::optional<double> parse_length(std::string_view text);

struct HeightRules {
    double level_height = 3;
    double default_height = 10;
};

struct Elevation {
    enum class Source { tags, missing, unreadable };

    double top = 0;        ///< Nothing of it is higher.
    double eaves = 0;      ///< Up to here it fills its outline.
    bool grounded = true;  ///< It has walls that reach the ground.
    Source source = Source::tags;
};

/// `width` is that of the outline, which bounds a pitched roof of unknown height.
Elevation elevation_of(const Tags& tags, const HeightRules& rules, double width = 0);

/// It gives the shape of a part of the building that it lies in.
bool is_building_part(const Tags& tags);
/// A way that leads through buildings at ground level.
bool is_passage(const Tags& tags);

/// Picks the features whose `key` has one of `values`, or any value if there are none.
struct TagFilter {
    std::string key;
    std::vector<std::string> values;

    bool matches(const Tags& tags) const;
};

}  // namespace lamplight::pvs
