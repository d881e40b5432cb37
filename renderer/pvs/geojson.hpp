#pragma once

#include <filesystem>
#include <map>

#include "core/error.hpp"
#include "pvs/result.hpp"

namespace lamplight::pvs {

/// A feature's properties as text, without those that are null or blank.
using Tags = std::map<std::string, std::string, std::less<>>;

struct Feature {
    ObjectId id;
    Tags tags;
    Footprint shape;  ///< In the file's coordinates. Empty for a point, or where there is no geometry.
};

struct FeatureFile {
    std::vector<Feature> features;
    std::string crs;  ///< The name of the coordinate system, if the file gives one.
    Rect bounds;
};

/// Whether the file's name says that it is a map.
bool is_geojson(const std::filesystem::path& file);

/// Reads a collection, a feature, a bare geometry, or a sequence of them. Throws `InputError`.
FeatureFile read_geojson(const std::filesystem::path& file, const Log& log);

}  // namespace lamplight::pvs
