#pragma once

#include "import/importer.hpp"
#include "import/scene_defaults.hpp"
#include "import/yaml/document.hpp"

// The readers of the scene file's top-level keys. Each takes null for an absent one.
namespace lamplight::yaml {

/// Indices into the scene's materials.
using MaterialNames = std::map<std::string, int>;

/// Both sections hold what the setting table says.
void read_settings(RenderSettings& settings, const Value* image, const Value* render);
void read_animation(Importer& importer, const Value* section);
void read_background(Importer& importer, const Value* section, Stated& stated);
MaterialNames read_materials(Importer& importer, const Value* section);
void read_objects(Importer& importer, const Value* section, const MaterialNames& materials);
void read_lights(Importer& importer, const Value* section);
void read_sensors(Scene& scene, const Value* section);
/// The index of the light group that `name` names, which is made if it is new.
int read_group(Scene& scene, const Value& name);
/// After the objects, since it may refer to a model's camera.
void read_cameras(Importer& importer, const Value* camera, const Value* cameras, Stated& stated);

}  // namespace lamplight::yaml
