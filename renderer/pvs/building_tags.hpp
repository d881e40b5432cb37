/// What OpenStreetMap's tags say about a building's height, and about whether one can see under it.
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

    double top = 0;
    bool grounded = true;  ///< It has walls that reach the ground.
    Source source = Source::tags;
};

Elevation elevation_of(const Tags& tags, const HeightRules& rules);

/// Picks the features whose `key` has one of `values`, or any value if there are none.
struct TagFilter {
    std::string key;
    std::vector<std::string> values;

    bool matches(const Tags& tags) const;
};

}  // namespace lamplight::pvs
