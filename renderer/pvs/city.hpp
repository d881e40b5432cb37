/// GeoJSON files as the visibility library wants them: footprints and streets, in metres.
#pragma once

#include "pvs/building_tags.hpp"

namespace lamplight::pvs {

/// Scales longitude and latitude to metres about the map's centre. Lines of sight are the same under any
/// such scaling, and boxes stay boxes, so its distortion touches only the size of street cells.
class Projection {
public:
    /// For coordinates that are in metres already.
    Projection() = default;
    explicit Projection(const glm::dvec2& center);

    bool is_planar() const { return planar_; }
    glm::dvec2 to_metres(const glm::dvec2& point) const;
    glm::dvec2 from_metres(const glm::dvec2& point) const { return center_ + point / metres_; }

private:
    bool planar_ = true;
    glm::dvec2 center_{0};
    glm::dvec2 metres_{1};  ///< In one unit of each axis.
};

bool is_in_degrees(const Rect& bounds);

struct CityOptions {
    bool planar = false;
    bool flat = false;  ///< Give everything the same height.
    HeightRules heights;
    std::vector<TagFilter> blockers;     ///< If there are any, only what matches one may block.
    std::vector<TagFilter> see_through;  ///< What matches one never blocks.
};

struct City {
    Projection projection;
    Rect bounds;
    std::vector<Object> objects;

    /// The solid bodies of those that have pitched roofs. They block, and are no objects.
    std::vector<Footprint> bodies;

    /// Those of the objects, then the bodies.
    std::vector<Footprint> footprints() const;
};

/// Both throw `InputError`, and count in notices what they skip or assume.
City load_city(const std::filesystem::path& file, const CityOptions& options, const Log& log);
/// A building that a street passes through stops blocking.
std::vector<Polyline> load_streets(const std::filesystem::path& file, City& city, const Log& log);

}  // namespace lamplight::pvs
