#pragma once

#include <string>

#include "engine/survey.hpp"

namespace lamplight {

/// What `lamplight info` prints. Objects that fare alike are listed together.
std::string scene_info_text(const Scene& scene, const SceneSurvey& survey);

/// What `lamplight info --json` prints: every object.
std::string scene_info_json(const Scene& scene, const SceneSurvey& survey);

}  // namespace lamplight
