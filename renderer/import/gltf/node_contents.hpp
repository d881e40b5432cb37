#pragma once

#include "import/gltf/clips.hpp"

/// The small objects of a document, each with the tracks that key it.
namespace lamplight::gltf {

/// Without its parent.
Node read_node(const Value& json, Clips& clips);
std::pair<Light, LightRig> read_light(const Value& json, Clips& clips);
std::pair<Camera, CameraRig> read_camera(const Value& json, Clips& clips);
/// The joints' nodes are the document's.
std::vector<Deformer::Joint> read_skin(Document& document, const Value& json);

}  // namespace lamplight::gltf
