#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/error.hpp"
#include "scene/scene.hpp"

namespace lamplight {

/// How one object takes part in the visibility pass. The three counts add up to its triangles.
struct ObjectSurvey {
    std::string name;
    std::uint64_t solid_triangles = 0;  ///< On closed meshes, which block as volumes and as surfaces.
    std::uint64_t sheet_triangles = 0;  ///< On open meshes, which block as surfaces only.
    std::uint64_t unused_triangles = 0;
    std::vector<std::string> reasons;  ///< Why triangles are unused or not solid, for the user.
};

struct SceneSurvey {
    std::uint64_t triangles = 0;
    std::size_t lights = 0;
    BasicBox<3, double> bounds;
    std::vector<ObjectSurvey> objects;  ///< Parallel to `Scene::instances`.
};

/// With a `log` it also traces rays, to warn of what they show.
SceneSurvey survey_scene(const Scene& scene, const Log& log = {});

}  // namespace lamplight
