#pragma once

#include <string>

#include <nlohmann/json.hpp>

#include "core/statistics.hpp"

namespace lamplight {

using Json = nlohmann::ordered_json;

/// Indented. Bytes of a name that are not UTF-8 are replaced, so that the text is always valid JSON.
inline std::string json_text(const Json& json) {
    return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

inline void to_json(Json& json, const ShadowRayCounts& rays) {
    json = {{"traced", rays.traced}, {"blocked", rays.blocked}, {"culled", rays.culled}};
}

inline void to_json(Json& json, const VisibilityStatistics& pass) {
    json = {{"enabled", pass.enabled},
            {"from_cache", pass.from_cache},
            {"lights_computed", pass.lights_computed},
            {"octree_depth", pass.octree_depth},
            {"keep_levels", pass.keep_levels},
            {"octree_bytes", pass.octree_bytes},
            {"bytes", pass.bytes}};
}

}  // namespace lamplight
