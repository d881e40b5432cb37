#pragma once

#include <filesystem>
#include <vector>

#include "import/importer.hpp"

namespace lamplight {

/// The hierarchy of one model file, ready to be placed any number of times.
/// Its meshes, materials, images and tracks are already in the scene; its node indices are its own.
struct Model {
    struct Object {
        std::string name;
        int mesh = 0;
        int node = -1;
        std::optional<Deformer> deformer;
    };
    std::vector<Node> nodes;
    std::vector<Object> objects;
    std::vector<std::pair<Light, LightRig>> lights;
    std::vector<std::pair<Camera, CameraRig>> cameras;
};

struct Placement {
    int node = -1;     ///< The scene's node that the model hangs from.
    std::string name;  ///< Names the model's only object, or goes before the names of its parts.
    std::optional<int> material;
    std::optional<int> group;  ///< Of all its light.
    double unit = 1;  ///< The metres in one of the model's units, for the lengths that no transform reaches.
};

/// What a glTF file leaves to its user. Each is a name or an index, or empty for the default.
struct ModelChoices {
    std::string scene;
    std::string clip;
    std::string variant;

    auto operator<=>(const ModelChoices&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm.
};

bool is_model_file(const std::filesystem::path& file);

/// "cause; mend" for a model in a well-known format that is not read.
std::optional<std::string> how_to_convert(const std::filesystem::path& file);

/// Reads a glTF, GLB, OBJ or PLY file.
Model read_model(Importer& importer, const std::filesystem::path& file, const ModelChoices& choices = {});

/// Adds the model's objects, lights and cameras to the scene. They are posed once all are there.
void place_model(Importer& importer, const Model& model, const Placement& placement,
                 const std::string& place);

/// Gives each camera whose name is taken a number, as in "View.2".
void name_cameras_apart(std::vector<Camera>& cameras);

}  // namespace lamplight
